import csv
import datetime
import gzip
import io
import sys
import warnings
from fractions import Fraction

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from polypick import limits
from polypick.data.files.tables import read_table
from polypick.errors import InputError, LimitError, PolypickWarning

pytestmark = pytest.mark.filterwarnings("error::polypick.errors.PolypickWarning")

CLEAN = "year,x,y\n1918,6.05,16.3\n1919,-2.67,13\n1920,5.15,1216.6\n1921,2.45,14.2\n"
VALUES = [[6.05, 16.3], [-2.67, 13], [5.15, 1216.6], [2.45, 14.2]]
HEADER, BODY = CLEAN.split("\n", 1)
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
SPACED = CLEAN.replace(",", "  ")
PAIRS = "".join(f"{x},{y}\n" for x, y in VALUES)


def read(content, *arguments, **options):
    content = content.encode() if isinstance(content, str) else content
    return read_table(io.BytesIO(content), *arguments, **options)


def with_first_column(header, cells, delimiter=","):
    rows = (delimiter.join(map(str, [c, *row])) for c, row in zip(cells, VALUES, strict=True))
    return "\n".join([header, *rows])


SAME_AS_CLEAN = {
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "spaces": SPACED,
    "comma and tab": CLEAN.replace(",", ",\t"),
    "decimal commas": GERMAN,
    "decimal commas, tabs": GERMAN.replace(";", "\t"),
    "decimal commas, spaces": GERMAN.replace(";", " "),
    "semicolons, points": CLEAN.replace(",", ";"),
    "grouped by points": GERMAN.replace("1216", "1.216"),
    "grouped by spaces": GERMAN.replace("1216", "1\u202f216"),
    "grouped by commas": CLEAN.replace("1216.6", '"1,216.6"'),
    "grouped by apostrophes": CLEAN.replace("1216", "1'216"),
    "currency": CLEAN.replace("1216.6", '"$1,216.60"'),
    "fortran": SPACED.replace("1216.6", "1.2166D+03"),
    "unicode minus": CLEAN.replace("-", "−"),
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": GERMAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "crlf": CLEAN.replace("\n", "\r\n") + "\x1a",
    "cr": CLEAN.replace("\n", "\r"),
    "sep line": "sep=:\n" + CLEAN.replace(",", ":"),
    "titles": "Floods, Fox River\nStation,4073500\nPlace,44.1,-88.9\n\n" + CLEAN,
    "padded title": "Floods;;\n;;\n" + GERMAN,
    "spaced title": "Floods of 1918 to 1921\n" + SPACED,
    "comments": '# a,"b\n' + CLEAN.replace("1920", "# moved in 1920, by 3 m\n1920"),
    "numpy header": "# " + SPACED,
    "blank rows": CLEAN.replace("\n", "\n\n,,\n  \n"),
    "units": f"{HEADER}\n,m3/s,m3/s\n{BODY}",
    "dashes for units": f"{HEADER}\n-,-,-\n{BODY}",
    "rule": SPACED.replace("y\n", "y\n----  ----  ----\n"),
    "group header": f",Flow,Flow\n{CLEAN}",
    "footer": CLEAN + "\nSource: USGS, Madison\n(4 rows)\n",
    "spaced footer": SPACED + "Source: the survey\n",
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "trailing separators in the data": f"{HEADER}\n" + BODY.replace("\n", ",\n"),
    "write.csv": with_first_column('"","x","y"', ['"1"', '"4"', '"7"', '"9"']),
    "write.table": with_first_column('"x" "y"', ['"1"', '"4"', '"a b"', '"9"'], " "),
    "write.table, commas": with_first_column('"x","y"', range(1, 5)),
    "packed dates": with_first_column("d,x,y", [19180101, 19190304, 19201231, 19210615]),
    "dates": with_first_column("when,x,y", [f"{d} Dec 2020 10:00" for d in (3, 9, 4, 7)]),
    "dotted dates": with_first_column("Tag;x;y", [f"0{d}.12.2020" for d in (3, 9, 4, 7)], ";"),
    "text": with_first_column("site,x,y", ['"a,\nb"', "c;d", "e 1 2", "f"]),
}


@pytest.mark.parametrize("name", SAME_AS_CLEAN)
def test_a_variant_reads_as_the_clean_file(name):
    table = read(SAME_AS_CLEAN[name])
    assert (table.names, table.values.tolist()) == (("x", "y"), VALUES)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (BODY, ("2", "3")),
        ("Floods\n" + BODY, ("2", "3")),
        (PAIRS, ("1", "2")),
        (PAIRS.replace(",", ";").replace(".", ","), ("1", "2")),
        (with_first_column(",0,1", range(4)), ("0", "1")),
        (with_first_column("date,4073,4079", ["2020-01-01"] * 4), ("4073", "4079")),
    ],
)
def test_no_header_or_a_header_of_numbers(text, names):
    table = read(text)
    assert (table.names, table.values.tolist()) == (names, VALUES)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [("cp1252", ("débit", "Höhe")), ("cp1251", ("расход воды", "уровень реки"))],
)
def test_windows_encodings_keep_the_names(encoding, names):
    assert read(f"{','.join(names)}\n{PAIRS}".encode(encoding)).names == names


@pytest.mark.parametrize("mark", ["", "NA", "n/a", "NaN", "#N/A", "-", ".", "NULL"])
@pytest.mark.parametrize("row", [0, 1, 3])
def test_missing_values(mark, row):
    expected = np.array(VALUES)
    expected[row, 0] = np.nan
    text = "x,y\n" + PAIRS.replace(str(VALUES[row][0]), mark)
    np.testing.assert_array_equal(read(text).values, expected)


@pytest.mark.parametrize(
    "word", ["high", "<0.1", "6.05 m", "1_0", "#DIV/0!", "10²", "inf", "1e-999"]
)
@pytest.mark.parametrize("row", range(4))
@pytest.mark.parametrize("text", [CLEAN, "x,y\n" + PAIRS, "x,y,z\n" + PAIRS.replace("\n", ",\n")])
def test_a_stray_word_is_located(word, row, text):
    with pytest.raises(InputError, match=f"row {row + 2}, column 'x'"):
        read(text.replace(str(VALUES[row][0]), word))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (HEADER, "no rows of numbers"),
        ("x\n1.5\n2.5\n", "found 1: column 'x'"),
        (BODY.replace("6.05", "high"), "row 1, column 2: 'high'"),
        ("x,y\n10,3,806\n24,5,658\n", "row 2 .* has 3 cells"),
        (f"x,y\n{PAIRS}\nhigh,4\n", "row 7, column 'x'"),
        (f"x,y\n{PAIRS}about 3,low\n", "row 6, column 'x'"),
        (CLEAN + CLEAN, "row 6, column 'x'"),
        (CLEAN.replace("6.05,16.3", "high,low"), "row 2, column 'x'"),
        (CLEAN.replace("2.45,14.2", "high,low"), "row 5, column 'x'"),
        (CLEAN.replace("1216.6", "1,216.6"), "row 4 .* has 4 cells"),
        (CLEAN.replace("5.15", '"5,15"'), "row 4, column 'x'.*decimal point"),
        (CLEAN.replace("1919", '"1919'), "row 3 opens a quotation"),
        (SPACED.replace("5.15", ""), "row 4 .* write NA"),
        ("x,y,z\n1.5 m,2,3\n2.5 m,4,1\n", "3 hold numbers"),
        ("a,b,c\n1.5,2,3\n2.5,4,1\n", "'a', 'b', 'c'; choose with --columns"),
        (bytes(range(256)) * 4, "neither text nor"),
        (gzip.compress(CLEAN.encode()), "compressed"),
        (b"PK\x03\x04 cut short", "as a workbook"),
        (b"\xd0\xcf\x11\xe0 cut short", "as a workbook"),
        ('{"x": [1, 2, 3]}', "JSON"),
    ],
)
def test_refusals_name_the_cause(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [
        ('x,y\n5,7\n"1,234",9\n', 1234, 1.234),
        ("x;y\n5;7\n1.234;9\n", 1.234, 1234),
        ("x\ty\n980\t7\n1.020\t9\n", 1.02, 1020),
    ],
)
def test_an_ambiguous_number_asks_for_the_mark(text, point, comma):
    with pytest.raises(InputError, match=r"row 3, column 'x': .* may mean .* --decimal"):
        read(text)
    assert read(text, decimal="point").values[1, 0] == point
    assert read(text, decimal=",").values[1, 0] == comma


def test_other_cells_settle_the_mark():
    assert read("x;y\n1,234;2,5\n2,345;3\n").values[0, 0] == 1.234
    assert read("x\ty\n1,234\t2\n2,345,678\t3\n").values[0, 0] == 1234
    assert read("x,y\n1.234,2.345\n3.456,4.567\n").values[0, 0] == 1.234


def test_a_total_is_left_out_aloud():
    with pytest.warns(PolypickWarning, match="row 6 .*Total"):
        assert read(CLEAN + "Total,10.98,1260.1\n").values.tolist() == VALUES


def test_rows_keep_their_numbers_in_a_long_file():
    rows = "".join(f"{i}.5,{i % 7}\n" for i in range(4_060))
    table = read(f"Title\n\nx,y\n{rows}End of data\n")
    assert table.values[:, 0].tolist() == [i + 0.5 for i in range(4_060)]
    assert table.locate(4_059, 1) == "row 4063, column 'y'"


def test_typed_decimals_are_kept():
    table = read("x;y\n0,1;NA\n0,1234567890123456789012345;0,3\n")
    with pytest.warns(PolypickWarning, match="dropped 1 of 2"):
        table = table.complete()
    assert table.exact(0, 0) == Fraction("0.1234567890123456789012345")
    assert table.exact(0, 1) == Fraction(3, 10)


finite = st.floats(allow_nan=False, allow_infinity=False, allow_subnormal=False)


@pytest.mark.filterwarnings("ignore:.*if it stands for a missing value")
@given(
    st.lists(st.tuples(finite, finite), min_size=1, max_size=8),
    st.sampled_from(",;\t "),
    st.sampled_from(".,"),
    st.sampled_from(["utf-8", "utf-16"]),
)
def test_what_the_csv_module_writes_is_read_back(rows, delimiter, mark, encoding):
    text = io.StringIO()
    cells = [[repr(x).replace(".", mark) for x in row] for row in rows]
    csv.writer(text, delimiter=delimiter).writerows([["x", "y"], *cells])
    table = read(text.getvalue().encode(encoding), decimal=mark)
    assert table.values.tolist() == [list(row) for row in rows]


@given(st.text('0123456789,;. \t\n"#-xNA', max_size=40))
def test_any_text_gives_a_table_or_a_message(text):
    try:
        with warnings.catch_warnings(action="ignore", category=PolypickWarning):
            assert read(text).values.shape[1] == 2
    except InputError as error:
        assert len(str(error)) < 1_000


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def test_a_workbook_with_notes_a_margin_and_dates():
    rows = [[None, datetime.date(2020, 1, 1 + i), *row] for i, row in enumerate(VALUES)]
    content = workbook(
        notes=[["About"]], data=[[], [None, "Floods"], [None, "when", "x", "y"], *rows]
    )
    table = read(content)
    assert table.values.tolist() == VALUES
    assert table.locate(0, 1) == "row 4, column 'y'"
    assert table.exact(0, 0) == Fraction("6.05")


def test_choosing_a_sheet():
    content = workbook(a=VALUES, b=[["x", "y"], [1.234, "2,5"], [3, 4]])
    with pytest.warns(PolypickWarning, match="read sheet 'a'"):
        assert read(content).values.tolist() == VALUES
    for sheet in ("B", "2", 2):
        assert read(content, sheet=sheet).values.tolist() == [[1.234, 2.5], [3, 4]]
    with pytest.raises(InputError, match="the sheets are 'a', 'b'"):
        read(content, sheet="c")


def test_paths_and_standard_input(data_dir, tmp_path, monkeypatch):
    path = data_dir / "sealevel.csv"
    expected = np.genfromtxt(path, delimiter=",", skip_header=1)
    np.testing.assert_array_equal(read_table(path).values, expected[:, 1:])
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(path.read_bytes())))
    np.testing.assert_array_equal(read_table("-", "harwich,1").values, expected[:, [2, 0]])
    with pytest.raises(InputError, match="is a folder"):
        read_table(tmp_path)
    with pytest.raises(InputError, match="there is no file"):
        read_table(tmp_path / "absent.csv")


@pytest.mark.parametrize(
    ("limit", "text"),
    [("TABLE_BYTES", CLEAN), ("TABLE_ROWS", CLEAN), ("TABLE_ROWS", "a\n" * 2_000)],
)
def test_limits(limit, text, monkeypatch):
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(LimitError, match="limit of 3"):
        read(text)


@pytest.mark.parametrize("stray", ["abc,", ",abc", "no data,"])
@pytest.mark.parametrize(
    ("layout", "row"), [("x,y\n{0}\n{1}", 2), ("{0}\n{1}", 1), ("x,y\n{1}{0}\n", 6)]
)
def test_a_lone_word_at_either_end_is_said_aloud(stray, layout, row):
    with pytest.warns(PolypickWarning, match=f"row {row} is left out.*'{stray.strip(',')}', in c"):
        assert read(layout.format(stray, PAIRS)).values.tolist() == VALUES


def test_error_cells_are_said_aloud():
    content = workbook(good=VALUES, bad=[["x", "y"], [1.5, "#DIV/0!"], *VALUES])
    assert read(content, sheet="good").values.tolist() == VALUES
    with pytest.warns(PolypickWarning, match="count as missing values: B2$"):
        assert np.isnan(read(content, sheet="bad").values[0, 1])
