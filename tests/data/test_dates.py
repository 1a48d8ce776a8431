"""Dates as people write them, against the standard library's calendar."""

import io
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest

import polypick as pp
from polypick.data.tables.table import as_table

MOMENTS = [datetime(1967, 12, 25) + k * timedelta(days=11, minutes=97) for k in range(40)]
DAYS = [datetime(x.year, x.month, x.day) for x in MOMENTS]


def read(cells, header="date", **options):
    lines = [f"{header};x;y", *(f"{cell};{k}.5;7.25" for k, cell in enumerate(cells))]
    return pp.read_table(io.BytesIO("\n".join(lines).encode()), **options)


@pytest.mark.parametrize(
    "form",
    [
        *("%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d.%m.%y"),
        *("%m/%d/%y", "%y-%m-%d", "%d %b %Y", "%d-%b-%y", "%d%b%Y", "%B %d, %Y", "%Y-%b-%d"),
        *("%a, %d %b %Y", "%A %dth of %B %Y", "%Y年%m月%d日", "%Y-%m-%d %H:%M", "%Y%m%d%H%M"),
        *("%Y-%m-%dT%H:%M:%S.000Z", "%m/%d/%Y %I:%M %p", "%Y-%m-%d %H:%M:%S+01:00"),
    ],
)
def test_a_format_is_read(form):
    table = read(x.strftime(form) for x in MOMENTS)
    assert table.names == ("x", "y")
    assert table.dates.tolist() == (MOMENTS if "%M" in form else DAYS)


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("Date;Time", "%d/%m/%Y;%H:%M"),
        ("YY;MM;DD;hh;mm", "%Y;%m;%d;%H;%M"),
        ("day;month;year;hour;minute", "%d;%b;%Y;%H;%M"),
    ],
)
def test_a_date_may_take_several_columns(header, form):
    table = read((x.strftime(form) for x in MOMENTS), header)
    assert (table.names, table.dates.tolist()) == (("x", "y"), MOMENTS)


def test_months_in_other_languages_and_columns_of_any_name():
    cells = ["3. März 1990", "1er avril 1990", "2 de mayo de 1990", "9 juil. 1990"]
    assert [(x.month, x.day) for x in read(cells).dates.tolist()] == [
        (3, 3),
        (4, 1),
        (5, 2),
        (7, 9),
    ]
    table = read((x.strftime("%Y;%m;%d") for x in DAYS), "a;b;c", date="a,b,c")
    assert (table.names, table.dates.tolist()) == (("x", "y"), DAYS)


def test_day_and_month_are_never_guessed():
    cells = [f"01/{month:02}/1990" for month in range(1, 13)]
    assert read(cells).dates is None
    with pytest.raises(pp.InputError, match=r"row 3.* 1 February 1990 or 2 January.*--date-order"):
        pp.maxima(read(cells))
    assert read(cells, date_order="dmy").dates[-1] == np.datetime64("1990-12-01")
    assert read(cells, date_order="mdy").dates[-1] == np.datetime64("1990-01-12")


@pytest.mark.parametrize(
    "cell", ["29/02/1900", "00/03/1900", "02/28/1900", "", "soon", "1/3/1900 25:00"]
)
def test_a_bad_date_stops_only_what_needs_dates(cell):
    table = read(["26/02/1900", "27/02/1900", "28/02/1900", cell, "13/03/1900"])
    assert len(table) == 5
    with pytest.raises(pp.InputError, match=f"row 5, column 'date': '{cell}' is not"):
        pp.maxima(table)


def test_two_digit_years_run_over_a_century_aloud():
    table = read(f"15/06/{year % 100:02}" for year in range(1940, 2011))
    with pytest.warns(pp.PolypickWarning, match="two digits.* 1940 to 2010"):
        pp.maxima(table)


def test_the_hour_that_comes_twice_is_no_repeat():
    hours = pd.date_range("2020-10-24", periods=60, freq="h", tz="Europe/Berlin")
    assert set(np.diff(read(hours).dates).tolist()) == {timedelta(hours=1)}


def test_frames_and_workbooks_keep_their_dates():
    frame = pd.DataFrame({"when": MOMENTS, "x": np.sqrt(range(40)), "y": 1.5})
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in [list(frame), *zip(MOMENTS, frame.x, frame.y, strict=True)]:
        book.active.append(row)
    book.save(content)
    tables = [frame, frame.set_index("when"), frame.to_dict("list"), frame.astype({"when": str})]
    for data in [*tables, pp.read_table(io.BytesIO(content.getvalue()))]:
        assert as_table(data).dates.tolist() == MOMENTS
