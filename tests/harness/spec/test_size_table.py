import re

import numpy as np
import openpyxl
import pytest

from harness import InputError
from harness.spec.size_table import AerodynamicSizes, read_size_table

SAME_DUST = [
    "from_um,to_um,mass_pct\n0,2.5,10\n2.5,10,60\n10,40,30\n",
    "Sample 7, run 2\n\nFrom (µm);To (µm);Volume (%)\n0;2,5;10\n\n2,5;10;60\n10;40;30\nTotal;;100\n",
    "SIZE\tUNDERSIZE\n[mm]\t[%]\n0.0025\t10\n0.01\t70\n0.04\t100\n",
    "diameter_um,oversize_fraction\n40,0\n10,0.3\n2.5,0.9\n",
    'Size range (microns),Weight %\n<2.5,10%\n2.5-10,60%\n"10 - 40",30%\n',
    "Size (um),% Volume In\n0,10\n2.5,60\n10,30\n40,\n",
    "  upper(um)   mass(%)\n  2.5   10\n  10    60\n  40    30\n",
]


def undersize(path):
    return read_size_table(path).undersize(np.array([1.25e-6, 2.5e-6, 10e-6, 25e-6, 50e-6]))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
@pytest.mark.parametrize("text", SAME_DUST)
def test_one_dust_however_it_is_saved(tmp_path, text, encoding):
    (tmp_path / "dust.csv").write_bytes(text.encode(encoding))
    assert undersize(tmp_path / "dust.csv") == pytest.approx([0.05, 0.1, 0.7, 0.85, 1])


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Result")
    for row in (
        ["Report"],
        [],
        [None, "Size (µm)", "Cumulative volume"],
        [None, 2.5, 0.1],
        [None, 10, 0.7],
        [None, 40, 1],
    ):
        sheet.append(row)
    book.save(tmp_path / "dust.xlsx")
    assert undersize(tmp_path / "dust.xlsx") == pytest.approx([0.05, 0.1, 0.7, 0.85, 1])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("size,undersize %\n1,10\n5,100\n", "no unit"),
        ("size (um),mass %\n1,10\n5,90\n", "bin_sizes"),
        ("size (um),number %\n1,10\n5,90\n", "by number"),
        ("to (um),mass %\n1,10\n5,50\n", "add up to 60"),
        ("to (um),mass %\n1,10\n5,ninety\n", "row 3, column 'mass %'"),
        ("to (um),mass %\n1,5,10\n5,90\n", "decimal mark"),
        ("size (um);undersize %\n1,250;10\n5;100\n", "1250 or 1.250"),
        ("size (um),undersize %\n1,10\n5,40\n", "Add a row"),
        ("size (um),surface area %\n1,10\n5,90\n", "by number, surface"),
        ("Number distribution\nto (um),%\n1,10\n5,90\n", "by number"),
        ("size (um),dN/dlogDp\n1,10\n5,90\n", "by number"),
        ("size (um),mass %\n<2,10\n>2,60\n>5,30\n", "only the coarsest"),
        ("Sample,Sizes in um\n,1,2,4,8\na,,20,30,50\nb,,30,30,40\n", "rows 3 and 4"),
        ("Type,Sizes in um\n,1,2,4,8\nNumber,,20,30,50\n", "by number"),
        ("size (um),undersize %\n1,50\n3,20\n5,100\n", "must rise"),
        ("size (um),mass A %,mass B %\n1,10,20\n5,90,80\n", "Keep one"),
        ("to (um),mass %\n#DIV/0!,1\n2,9\n5,90\n", "'#DIV/0!' is not a number"),
        ("1,10\n5,90\n", "no row of headings"),
        ("", "no row of headings"),
    ],
)
def test_an_ambiguous_or_broken_table_is_refused_by_name(tmp_path, text, expected):
    (tmp_path / "dust.csv").write_text(text)
    with pytest.raises(InputError, match=r"dust\.csv") as caught:
        read_size_table(tmp_path / "dust.csv")
    assert expected in str(caught.value)


def read(folder, text, bin_sizes=None):
    (folder / "dust.csv").write_text(text, "utf-8")
    return read_size_table(folder / "dust.csv", bin_sizes)


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize(
    "text",
    [
        "Size (um)|Volume In %\n1|10\n2|20\n4|40\n8|20\n16|10\n32|\n",
        "Size Classes (um)|Volume Density (%)\n1.4142|12\n2.8284|24\n5.6569|48\n11.314|24\n22.627|12\n",
        "from (um)|to (um)|dM/dlogDp (mg/m3)\n1|2|1\n2|4|2\n4|8|4\n8|16|2\n16|32|1\n",
        "from (um)|to (um)|q3 (1/um)\n1|2|0.1\n2|4|0.1\n4|8|0.1\n8|16|0.025\n16|32|0.00625\n",
        "x (um)|Q3 (%)|q3 (%)\n1|0|0\n2|10|10\n4|30|20\n8|70|40\n16|90|20\n32|100|10\n",
        "Bin Diameter|Bin Diameter|Diff.|Diff.\n(Lower)|(Center)|Number|Volume\num|um||%\n"
        "1|1.4|7640|10\n2|2.8|1910|20\n4|5.7|477|40\n8|11.3|30|20\n16|22.6|2|10\n32|||\n",
        "Diameter|Cum. <\num|Volume %\n2|10\n4|30\n8|70\n16|90\n32|100\n",
        "Sample Name|D [4, 3] - Volume weighted mean|Result Between User Sizes (Sizes in um)||||||Notes\n"
        "||1|2|4|8|16|32|\nash|5.66||10|20|40|20|10|\n",
        "Size (um)|2|4|8|16|32\nUndersize (%)|10|30|70|90|100\n",
        "Particle radius (um)|undersize (%)\n1|10\n2|30\n4|70\n8|90\n16|100\n",
        "Size (um)|Percentage by weight less than\n16|90\n8|70\n4|30\n2|10\n",
        "Size (µm)|Mass (%)\n<2|10\n2-4|20\n4-8|40\n8-16|20\n>16|10\n",
        "Size|Mass (%)\nunder 2 um|10\n2 to 4 um|20\n4-8 um|40\n8-16 um|20\n16 um and over|10\n",
        "Size (um)|Mass (%)\n2|10\n4|20\n8|40\n16|20\n16+|10\n",
        "from (um)|to (um)|mass (%)\n|2|10\n2|4|20\n4|8|40\n8|16|20\n16||10\n",
        "Size (um)|Oversize (%)\n>2|90\n>4|70\n>8|30\n>16|10\n",
    ],
)
def test_one_dust_as_instruments_and_books_lay_it_out(tmp_path, text, separator):
    text = re.sub(r"D \[.*mean", r'"\g<0>"' if separator == "," else r"\g<0>", text)
    text = text.replace("|", separator)
    table = read(tmp_path, re.sub(r"(?<=\d)\.", ",", text) if separator == ";" else text)
    sizes = 1e-6 * np.array([2, 4, 8, 16, 32])
    assert table.undersize(sizes) == pytest.approx([0.1, 0.3, 0.7, 0.9, 1], abs=1e-3)
    assert not isinstance(table, AerodynamicSizes)


@pytest.mark.parametrize(
    "text",
    [
        "Aerodynamic diameter (um),undersize (%)\n2,10\n4,30\n8,70\n16,100\n",
        "Aerodynamic sizes\nsize (um),undersize (%)\n2,10\n4,30\n8,70\n16,100\n",
        "Stage,Cut-off diameter (um),Mass (mg)\n1,8,3\n2,4,4\n3,2,2\nBackup filter,,1\n",
    ],
)
def test_aerodynamic_sizes_are_known_as_such(tmp_path, text, caplog):
    table = read(tmp_path, text)
    assert table.undersize(1e-6 * np.array([2, 4, 8])) == pytest.approx([0.1, 0.3, 0.7])
    assert isinstance(table, AerodynamicSizes) and "aerodynamic" in caplog.text


def test_an_open_class_is_noted(tmp_path, caplog):
    read(tmp_path, "size (um),undersize (%)\n25,60\n50,90\n")
    assert "10 % is above 50 um, and is taken to be under 100 um" in " ".join(caplog.text.split())


@pytest.mark.parametrize(
    "text", ["size (um),volume (%)\n1,40\n2,60\n4,\n", "from (um),mass %\n1,40\n2,60\n"]
)
def test_bin_sizes_may_not_contradict_the_table(tmp_path, text):
    with pytest.raises(InputError, match=r"lower.*bin_sizes is .upper"):
        read(tmp_path, text, "upper")
