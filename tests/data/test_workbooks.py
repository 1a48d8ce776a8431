import io
import tracemalloc
import zipfile

import numpy as np
import openpyxl
import pytest

from polypick.data.files.tables import read_table
from polypick.errors import InputError, LimitError, PolypickWarning

pytestmark = pytest.mark.filterwarnings("error::polypick.errors.PolypickWarning")

VALUES = [[6.05, 16.3], [-2.67, 13], [0.005, 1216.6], [2.45e-20, 1.5e22]]


def xlsx(cells=(), rows=(["x", "y"], *VALUES), formats=()):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for place, value in dict(cells).items():
        book.active[place] = value
        if str(value).endswith("!"):
            book.active[place].data_type = "e"
    for place, form in dict(formats).items():
        book.active[place].number_format = form
    book.save(content)
    return io.BytesIO(content.getvalue())


def cell(value, more=""):
    typed = 'o:value-type="string"' if isinstance(value, str) else f'o:value="{value}"'
    return f"<t:table-cell {typed} {more}><x:p>{value}</x:p></t:table-cell>"


def row(*cells, more=""):
    return f"<t:table-row {more}>{''.join(cells)}</t:table-row>"


TOP = row(cell("x"), cell("y")) + "".join(row(*map(cell, pair)) for pair in VALUES)


def ods(rows):
    spaces = {"o": "office", "t": "table", "x": "text", "s": "style"}
    declared = " ".join(
        f'xmlns:{key}="urn:oasis:names:tc:opendocument:xmlns:{part}:1.0"'
        for key, part in spaces.items()
    )
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(
            "content.xml",
            f'<o:document-content {declared}><s:style s:name="h">'
            '<s:table-properties t:display="false"/></s:style>'
            f'<t:table t:name="old" t:style-name="h">{TOP}</t:table>'
            f'<t:table t:name="s">{rows}</t:table></o:document-content>',
        )
    return io.BytesIO(content.getvalue())


def test_ods_cells_and_rows_repeat():
    twice = row(cell(1.5, 't:number-columns-repeated="2"'), more='t:number-rows-repeated="2"')
    table = read_table(ods(row(more='t:number-rows-repeated="3"') + TOP + twice))
    assert table.values.tolist() == [*VALUES, [1.5, 1.5], [1.5, 1.5]]
    assert table.locate(5, 1) == "row 10, column 'y'"


@pytest.mark.parametrize("text", ["#DIV/0!", "Err:502", "#N/A"])
def test_an_ods_error_is_not_its_stored_zero(text):
    error = f'<t:table-cell o:value-type="float" o:value="0"><x:p>{text}</x:p></t:table-cell>'
    with pytest.warns(PolypickWarning, match="count as missing values: B6$"):
        assert np.isnan(read_table(ods(TOP + row(cell(1), error))).values[4, 1])


@pytest.mark.parametrize("cell", ["#SPILL!", "=1+1"])
def test_a_spill_or_an_uncalculated_formula_is_missing(cell):
    with pytest.warns(PolypickWarning, match="count as missing values: A3$"):
        assert np.isnan(read_table(xlsx({"A3": cell})).values[1, 0])


@pytest.mark.parametrize(("value", "form"), [(1e12, "[h]:mm:ss"), (-1e17, "yyyy-mm-dd")])
def test_a_huge_date_or_duration_is_a_number(value, form, capfd):
    table = read_table(xlsx({"C3": value}, formats={"C3": form}), "x,3")
    assert table.values[1].tolist() == [-2.67, value]
    assert not capfd.readouterr().err


FAR_ODS = row(more='t:number-rows-repeated="1048570"') + row(
    '<t:table-cell t:number-columns-repeated="16383"/>', cell("oops")
)


@pytest.mark.parametrize("place", ["Z1048576", "XFD1048576", "XFD2000", None])
def test_a_stray_far_cell_costs_little(place):
    content = xlsx({place: "oops"}) if place else ods(TOP + FAR_ODS)
    tracemalloc.start()
    try:
        table = read_table(content, "x,y")
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()
    assert table.values[:4].tolist() == VALUES
    assert np.isnan(table.values[4:]).all()


def test_rows_keep_their_numbers_when_gaps_are_closed():
    with pytest.raises(InputError, match=r"row 900000, column 'x': '<0\.1'"):
        read_table(xlsx({"A900000": "<0.1", "B900000": 2}))


def test_scattered_cells_are_refused():
    gaps = (f'<t:table-cell t:number-columns-repeated="{k}"/>' for k in range(1, 2_500))
    with pytest.raises(LimitError, match="scattered"):
        read_table(ods("".join(row(gap, cell(1)) for gap in gaps)))


def test_a_margin_and_labels_that_look_like_comments():
    rows = [[], [None, "site", "x", "y"], *([None, "#12 Main St", *pair] for pair in VALUES)]
    table = read_table(xlsx(rows=rows), "3,4")
    assert (table.values.tolist(), table.locate(0, 0)) == (VALUES, "row 3, column 'x'")
    assert len(read_table(xlsx(rows=[cells[1:] for cells in rows]))) == 4


def test_numbers_stored_as_text_are_names():
    with pytest.warns(PolypickWarning, match="row 1 .* is read as the header"):
        assert read_table(xlsx(rows=[["99001", "99002"], *VALUES])).names == ("99001", "99002")
