import random

import pytest

from harness.cli.layout import table_lines
from harness.cli.output import print_table, print_warnings
from harness.cli.warning_list import merged_warnings


@pytest.mark.parametrize("seed", range(40))
def test_any_table_fits_and_keeps_every_word_whole(seed):
    chance = random.Random(seed)

    def cell(most_words, longest):
        lengths = [chance.randint(1, longest) for _ in range(chance.randint(1, most_words))]
        return " ".join("".join(chance.choices("ab-/.0123", k=length)) for length in lengths)

    kinds = [
        (chance.choice([1, 1, 3, 20]), chance.choice([5, 9, 20, 60]))
        for _ in range(chance.randint(1, 14))
    ]
    headings, rows = [cell(3, 9) for _ in kinds], [[cell(*k) for k in kinds] for _ in range(5)]
    lines = table_lines(headings, rows, 80)
    assert max(map(len, lines)) <= 80
    assert set(" ".join(map(" ".join, rows)).split()) <= set(" ".join(lines).split())


def test_each_part_of_a_split_table_names_its_rows():
    rows = [[f"case-{n}", *(f"{n}{m:02}.5 (100 to 2000)" for m in range(12))] for n in (1, 2)]
    parts = "\n".join(table_lines(["case", *"abcdefghijkl"], rows, 80)).split("\n\n")
    assert len(parts) == 3
    assert all("case-1" in part and "case-2" in part for part in parts)
    assert "".join(parts).count("(100 to 2000)") == 24


def test_a_pipe_gets_80_columns_and_a_wide_terminal_is_used(capsys, monkeypatch):
    for columns, lines in (("80", 12), ("200", 4)):
        monkeypatch.setenv("COLUMNS", columns)
        print_table("", list("abcdefghij"), [["muschelknautz"] * 10])
        assert capsys.readouterr().out.count("\n") == lines


def test_wide_letters_and_control_codes_do_not_shift_the_columns():
    assert table_lines(["a", "b"], [["旋风", "1"], ["x\x1by", "2"]], 80)[2:] == [
        "旋风  1",
        "x y   2",
    ]


def test_the_warning_that_matters_comes_first(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    ordered = [
        "Failed: the solver stopped.",
        "Unconverged: the drop drifts.",
        "Implausible: n = 1.4, but a stable vortex has n <= 1.",
        "texas: D 2 m is outside 0.1-0.9 m.",
        "The dust is dense enough to affect the flow and to fall out by loading; the CFD has neither.",
        "No cut size: the spec has no [dust] density.",
    ]
    print_warnings([("a", ordered[::-1])])
    text = capsys.readouterr().out
    assert max(map(len, text.splitlines())) <= 80
    assert text.replace("\n  ", " ").splitlines() == [f"warning: a: {line}" for line in ordered]


def test_warnings_that_differ_in_numbers_or_models_are_merged():
    cases = [
        (f"c{n}", [f"{model}: D {n} m is outside 0.1-0.9 m." for model in ("wang", "barth-wang")])
        for n in range(2, 12)
    ]
    assert merged_warnings(cases) == [
        "c2, c3, c4 and 7 more: wang, barth-wang: D [2 to 11] m is outside 0.1-0.9 m."
    ]


@pytest.mark.parametrize(
    "warnings",
    [
        [("a", ["wang: D 2 m is outside 0.1-0.9 m.", "texas: D 2 m is outside 0.1-0.5 m."])],
        [("a", ["wang does not apply."]), ("b", ["texas does not apply."])],
        [("a", ["Stage 1: too fast."]), ("b", ["Stage 2: too fast."])],
        [("a", ["The station at 0.2 m is bare.", "The station at 0.6 m is bare."])],
    ],
)
def test_merging_never_says_what_is_not_so(warnings):
    assert merged_warnings(warnings) == [f"{c}: {m}" for c, messages in warnings for m in messages]


def test_every_part_of_a_table_of_results_has_the_status():
    row = ["a", "unconverged", *["1234 (1000 to 2000)"] * 8]
    parts = "\n".join(table_lines(["case", "status", *"abcdefgh"], [row], 80)).split("\n\n")
    assert len(parts) > 1 and all("unconverged" in part for part in parts)
