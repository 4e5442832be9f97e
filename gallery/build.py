"""Writes the certificates in this folder, and its README. Run it with `make gallery`."""

from pathlib import Path

import exactsink

# Each built-in example that is certified, and why it matters.
GALLERY = {
    "smallest-blocker": "No smaller square graph without isolated vertices lacks a perfect matching.",
    "three-blocks": "Several extreme Hall blockers share the largest violation.",
    "triangular": "Convergence is slow, like 1/k, and the limit is no scaling of the matrix.",
    "finite-termination": "With rank one, a single step reaches the limit exactly.",
    "irrational-limit": "Every iterate is rational, but the limit holds 2 − √2.",
    "unequal-totals": "A gap of 1 between the totals makes M_k and N_k settle on different matrices.",
    "slow-14": "Sorting the row sums gives the right order only from k = 10. Its tail proves that this lasts for ever.",
}
WITH_A_TAIL = {"slow-14"}


def build(folder: Path) -> None:
    rows = []
    for name, why in GALLERY.items():
        iterations = "all" if name in WITH_A_TAIL else 5
        exactsink.certify(f"example:{name}", folder / f"{name}.json", iterations=iterations, algebraic=True)
        rows.append(f"| [{name}]({name}.json) | {why} |\n")
    (folder / "README.md").write_text(
        "# Gallery\n\nCheck any of these with `exactsink verify FILE`. `make gallery` builds them.\n\n"
        "| certificate | why it matters |\n| --- | --- |\n" + "".join(rows),
        encoding="utf-8",
    )


if __name__ == "__main__":
    build(Path(__file__).parent)
