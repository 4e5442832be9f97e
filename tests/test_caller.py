import pytest

import exactsink
from exactsink.caller import for_caller, on_command_line


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("use --abs to scale magnitudes.", "use abs=True to scale magnitudes."),
        ("Use --rescale rows or --rescale cols.", 'Use rescale="rows" or rescale="cols".'),
        ("Give --rows and --cols, or --targets.", "Give rows= and cols=, or targets=."),
        ("Give --size N or --time-limit 2.5.", "Give size=N or time_limit=2.5."),
        ("Try --columns orig,dest --where year=2001.", 'Try columns="orig,dest" where="year=2001".'),
        ("(see --json)", "(see .to_json())"),
        ('"--abs" is no number, in a--b.csv', '"--abs" is no number, in a--b.csv'),
        ("Start `dask worker --nthreads 1`.", "Start `dask worker --nthreads 1`."),
    ],
)
def test_flags_become_keywords_only_in_python(flags, keywords):
    assert for_caller(flags) == keywords
    with on_command_line():
        assert for_caller(flags) == flags


def test_one_error_speaks_to_both_callers(cli):
    with pytest.raises(exactsink.InputError, match="use abs=True") as caught:
        exactsink.check("1 -2; 3 4")
    assert "--" not in repr(caught.value)
    assert "use --abs" in cli("check", "1 -2; 3 4")[2]
