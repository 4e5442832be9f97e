import csv
import io
import os

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy import sparse

from exactsink.errors import InputError
from exactsink.formats import load
from exactsink.formats.writing import table_csv, write_atomically
from exactsink.problem import Problem

LABELS = st.text(max_size=4) | st.sampled_from(["Total", "2019", "2020", "=1+1", "-", "'a", "# a", "a", "b"])


def written(problem):
    return table_csv(problem, ((i, j, str(value)) for (i, j), value in problem.matrix.items()))


def assert_reads_back(problem, save):
    again = load(save(written(problem)))
    assert (again, again.row_labels, again.col_labels) == (problem, problem.row_labels, problem.col_labels)


def test_an_ordinary_table_is_plain_csv():
    problem = Problem("1 0; 1/3 2", row_labels=["x", "y, z"], col_labels=["a", "b"])
    assert written(problem) == ',a,b\nx,1,0\n"y, z",1/3,2\n'


@settings(max_examples=200, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(st.data(), st.integers(1, 4), st.integers(1, 4))
def test_tables_read_back(save, data, n, m):
    def exactly(items, count):
        return st.lists(items, min_size=count, max_size=count)

    problem = Problem(
        data.draw(exactly(exactly(st.sampled_from([0, 1, 2, 3, 500, 2019, 2020, "1/3"]), m), n)),
        row_labels=data.draw(st.none() | exactly(LABELS, n)),
        col_labels=data.draw(st.none() | exactly(LABELS, m)),
    )
    assert_reads_back(problem, save)


@pytest.mark.parametrize("labels", [None, [f"zone {-i}" for i in range(600)]])
def test_large_sparse_tables_are_long_and_keep_empty_lines(save, labels):
    problem = Problem(sparse.eye_array(600, k=-7), row_labels=labels, col_labels=labels)
    assert written(problem).count("\n") < 1300
    assert_reads_back(problem, save)


@pytest.mark.parametrize(
    "sample",
    [
        "# exactsink.table/1 form=wide labels=both\n,2019,Total\n'=x,1,0\ny\\u000az,1/3,2.5\n",
        "# exactsink.table/1 form=long labels=both\nrow,column,value\n"
        "'=x,2019,1\n'=x,Total,0\ny\\u000az,2019,1/3\ny\\u000az,Total,2.5\n",
    ],
)
def test_tables_of_version_1_still_open(save, sample):
    problem = load(save(sample))
    assert problem.matrix.tolist() == Problem("1 0; 1/3 5/2").matrix.tolist()
    assert (problem.row_labels, problem.col_labels) == (("=x", "y\nz"), ("2019", "Total"))


@pytest.mark.parametrize(
    "sample",
    [
        ",id,v,b\n1,0.00068991747,0.74907305,0.0002370318\n2,0.0021653457,0.003524751,0.7443099\n",
        ",to,from,zone\n1,0.2548856,0.0011385554,0.49397584\n2,0.28763555,0.18364135,0.2787231\n",
        ',a,b,""\nx,0.5,0.25,0.125\ny,0.25,1,0.5\n"",0.125,0.75,0.5\n',
        ",share\nb,0.25\nc,0.25\nall,0.25\nd,0.25\n",
    ],
)
def test_tables_of_version_1_without_a_declaration_still_open(save, sample):
    header, *lines = csv.reader(sample.splitlines())
    problem = load(save(sample))
    assert (problem.row_labels, problem.col_labels) == (tuple(line[0] for line in lines), tuple(header[1:]))
    assert problem == Problem([line[1:] for line in lines])


def test_a_blank_label_among_quoted_ones_may_still_be_targets(save):
    with pytest.raises(InputError, match="the last row has no label"):
        load(save('"","a","b"\n"x",5,7\n"y",3,9\n"",2,1\n'))


def test_told_labels_take_no_second_column_of_numbers(save):
    problem = load(save(",id,value,North\n1,0,0,1\n2,0,1,0\n"), labels="both")
    assert (problem, problem.row_labels) == (Problem("0 0 1; 0 1 0"), ("1", "2"))


def test_labels_cannot_become_formulas(save):
    labels = ["=1+1", "+a", "-a", "@a", "\t=a", " =a", "a\r=b"]
    problem = Problem([[1]] * len(labels), row_labels=labels, col_labels=["=b"])
    cells = [cell for row in csv.reader(io.StringIO(written(problem))) for cell in row]
    assert not any(cell.startswith(tuple("=+-@\t\r ")) for cell in cells)
    assert_reads_back(problem, save)


@pytest.mark.skipif(os.name != "posix", reason="permissions and links are those of POSIX")
def test_writing_keeps_permissions_and_links_and_leaves_nothing_behind(tmp_path):
    path, link, plain = tmp_path / "out.csv", tmp_path / "link", tmp_path / "plain"
    write_atomically(path, "old")
    plain.touch()
    assert path.stat().st_mode == plain.stat().st_mode
    path.chmod(0o640)
    link.symlink_to(path)
    write_atomically(link, "é\n")
    assert (path.read_bytes(), path.stat().st_mode & 0o777) == ("é\n".encode(), 0o640)
    assert set(tmp_path.iterdir()) == {path, link, plain}


def test_a_path_that_cannot_be_written(tmp_path):
    for path in tmp_path, tmp_path / "missing" / "out.csv":
        with pytest.raises(InputError, match="cannot be written"):
            write_atomically(path, "")
