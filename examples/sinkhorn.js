// A subject for: exactsink audit --command "node examples/sinkhorn.js" --stepwise
const { matrix, rows, cols, iterations = 1000 } = JSON.parse(require("fs").readFileSync(0, "utf8"));
const sum = (values) => values.reduce((a, b) => a + b, 0);
const rowSums = () => matrix.map(sum);
const colSums = () => cols.map((_, j) => sum(matrix.map((row) => row[j])));
const scale = (factor) => matrix.forEach((row, i) => row.forEach((a, j) => (row[j] = a && a * factor(i, j))));
const meets = (sums, targets) => sums.every((s, at) => Math.abs(s - targets[at]) <= 1e-9 * targets[at]);

let converged = false;
for (let k = 0; k < iterations && !converged; k++) {
  const p = rowSums();
  scale((i) => rows[i] / p[i]);
  const q = colSums();
  scale((_, j) => cols[j] / q[j]);
  converged = meets(rowSums(), rows) && meets(colSums(), cols);
}
console.log(JSON.stringify({ matrix, converged }));
