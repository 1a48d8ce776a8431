"""Every row is accounted for, in the layouts of agencies and of R. All samples are invented."""

import io
import re
import warnings

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import polypick as pp
from polypick.data.files.preamble import declared_codes
from polypick.data.tables.codes import likely_codes
from polypick.data.tables.table import as_table
from polypick.errors import InputError, PolypickWarning
from polypick.models.families import Logistic

X = [21.4, 33.0, 18.7, 26.2, 24.9, 41.3, 19.8, 28.5, 22.6, 30.1]
X += [25.3, 36.7, 20.5, 23.8, 27.4, 31.9, 17.6, 29.2, 24.1, 46.8]
Y = [3.12, 4.05, 3.31, 3.48, 3.02, 4.61, 2.87, 3.95, 3.57, 3.39]
Y += [3.74, 3.88, 2.95, 3.66, 3.21, 4.33, 3.08, 3.52, 3.27, 4.47]
VALUES = np.column_stack([X, Y])


def body(form, **changes):
    """The twenty rows in this form; `changes` gives single rows another, as `row3=`."""
    return "".join(
        changes.get(f"row{n}", form).format(n=n, year=1990 + n, x=x, y=y) + "\n"
        for n, (x, y) in enumerate(VALUES.tolist(), 1)
    )


def read(content, *arguments, **options):
    """The table, and the warnings as one text."""
    content = content.encode() if isinstance(content, str) else content
    with warnings.catch_warnings(record=True, action="always") as caught:
        table = pp.read_table(io.BytesIO(content), *arguments, **options)
    return table, "\n".join(str(x.message) for x in caught)


PAIRS = body("{x},{y}")
AM = (
    "[STATION NUMBER]\n99001\n[END]\n[AM Details]\nYear Type,Water Year,Oct\n[End]\n{}[AM Values]\n"
    + body("03 Jan {year},   {x:.3f},    {y:.3f}")
    + "[END]\n"
)
MET_OFFICE = (
    "Nowhere\nLocation: 400000E 200000N, Lat 51.500 Lon -1.500, 60 metres amsl\n"
    "A * after a value marks an estimate.\nMissing months (over 2 days lost) are marked by ---.\n"
    "   yyyy  mm   tmax    tmin      af    rain     sun\n"
    "              degC    degC    days      mm   hours\n"
)
MONTH = "   {year}   7   {x}    10.7*     ---    {y}   150.0#"
NDBC = "#YY  MM DD hh mm WDIR WSPD GST  WVHT\n#yr  mo dy hr mn degT m/s  m/s     m\n"
BODC = (
    "Port:              P999\nLatitude:          57.14\nStart Date:        01JAN1991-00.00.00\n"
    "Parameter code:    ASLVZZ01 = Surface elevation of the water body\n"
    "  Cycle    Date      Time      ASLVZZ01     Residual\n"
    " Number yyyy mm dd hh mi ssf           f            f\n"
)
TIDE = "  {n}) {year}/01/01 00:00:00   {x}   {y}"

# The text, the columns asked for, and their names if those differ or none are asked for.
LAYOUTS = {
    "usgs peaks": (
        "#\n# peak_va  annual peak, cfs\n#\n"
        "agency_cd\tsite_no\tpeak_dt\tpeak_va\tpeak_cd\tgage_ht\tcd\n"
        "5s\t15s\t10d\t8s\t33s\t8s\t27s\n"
        + body(
            "USGS\t09999990\t{year}-04-04\t{x}\t\t{y}",
            row1="USGS\t09999990\t1991-00-00\t{x}\tC\t{y}",
            row4="USGS\t09999990\t{year}-04-04\t{x}\t2\t{y}\t1",
        ),
        "peak_va,gage_ht",
    ),
    "nrfa am": (AM.format(""), None, "flow,stage"),
    "nrfa csv": (
        "file,timestamp,2020-01-01T10:00:00\nstation,id,99001\nstation,name,Nowhere\n"
        "dataType,name,Peaks\ndataType,units,m3/s\ndata,first,1991-01-01\ndata,last,2010-01-01\n"
        + body("{year}-01-01,{x},{y}"),
        None,
        "2,3",
    ),
    "met office": (MET_OFFICE + body(MONTH) + "Site closed\n", "tmax,rain"),
    "dwd": (
        "STATIONS_ID;MESS_DATUM;  FX; RSK;eor\n" + body(" 99;{year}0101; {x}; {y};eor"),
        "FX,RSK",
    ),
    "knmi": (
        "# BRON: EEN INSTITUUT\n# STN  LON(east)  LAT(north)  NAME\n# 999: 5.180  52.100  Nergens\n"
        "# FG = wind (in 0.1 m/s), daily\n#\n# STN,YYYYMMDD,   FG,   RH\n#\n"
        + body("  999,{year}0101, {x}, {y}"),
        "FG,RH",
    ),
    "knmi, plain preamble": (
        "SOURCE: AN INSTITUTE\nComment: mind the moves, the changes, the gaps, and the rest.\n\n"
        "YYYYMMDD = Date (YYYY=year, MM=month, DD=day)\nRH = rain (in 0.1 mm), -1 for <0.05 mm\n\n"
        "# STN,YYYYMMDD,   FG,   RH\n\n" + body("  999,{year}0101, {x}, {y}"),
        "3,4",
        "FG,RH",
    ),
    "eca&d": (
        "A DATA SET, file of 12-08-2020\nAn Author, 2002. A title.\nA J., 22, 1441-1453.\n\n"
        "FILE FORMAT (MISSING VALUE CODE IS -9999):\n\n01-06 SOUID: Source identifier\n"
        "23-27 Q_RR : quality (0='valid'; 1='suspect'; 9='missing')\n\n"
        " SOUID,    DATE,   RR,   FX, Q_RR\n" + body("999999,{year}0101, {x}, {y},    0"),
        "RR,FX",
    ),
    "ndbc": (NDBC + body("{year} 01 01 00 50 999 {x} 99.0 {y}"), "7,9", "WSPD,WVHT"),
    "co-ops": (
        "Date Time, Water Level, Sigma, O or I (for verified), F, Quality \n"
        + body("{year}-05-06 12:00,{x},{y},0,0,v"),
        "Water Level,Sigma",
    ),
    "gsod": (
        '"STATION","DATE","NAME","MXSPD","MXSPD_ATTRIBUTES","PRCP","PRCP_ATTRIBUTES"\n'
        + body('"99999099999","{year}-01-01","NOWHERE, XX","  {x}",",,7,0700"," {y}","G"'),
        "MXSPD,PRCP",
    ),
    "bom": (
        "Product code,Station number,Year,Month,Gust (km/h),Rainfall amount (mm),Period,Quality\n"
        + body("IDCJAC0009,099999,{year},01,{x},{y},,Y"),
        "5,6",
        "Gust (km/h),Rainfall amount (mm)",
    ),
    "environment canada": (
        '"Station Name","NOWHERE"\n"Latitude","45.38"\n\n"Legend"\n"E","Estimated"\n"M","Missing"\n'
        '"T","Trace"\n\n"Date/Time","Year","Max Temp (°C)","Temp Flag","Rain (mm)","Rain Flag"\n'
        + body('"{year}-01-01","{year}","{x}","E","{y}","T"'),
        None,
        "Max Temp (°C),Rain (mm)",
    ),
    "grdc": (
        "# Field delimiter: ;\n# missing values are indicated by -999.000\n# Area (km2): 1030.0\n"
        "# DATA\nYYYY-MM-DD;hh:mm; Original; Calculated\n"
        + body("{year}-01-01;--:--; {x:.3f}; {y:.3f}"),
        None,
        "Original,Calculated",
    ),
    "psmsl": (body(" {year}.0417;  {x};  {y}; 0;000"), "2,3"),
    "bodc": (BODC + body(TIDE), None, "ASLVZZ01,Residual"),
    "logger": (
        '"TOA5","Mast","CR1000","1234"\n"TIMESTAMP","RECORD","x","y"\n"TS","RN","m/s","mm"\n'
        '"","","Max","Max"\n' + body('"{year}-01-01 00:00:00",{n},{x},{y}'),
        None,
    ),
    "units": ("time,x,y\nUTC,m/s,m\n" + body("{year}-01-15,{x},{y}"), None),
    "units, partly unknown": ("x,y\ncumecs,m above datum\n" + PAIRS, None),
    "units as comments": ("# x y\n# m/s m\n" + body("{x} {y}"), None),
    "metadata": ("Station,Nowhere\nArea:,1340\nx,y\n" + PAIRS, None),
    "names like flags": ("Station,Nowhere\nT,P\n" + PAIRS, None, "T,P"),
    "names like units": ("Name,Value\nyear,m,n\n,h,s\n" + body("{year},{x},{y}"), None, "m,n"),
    "gauges": ("wy,99001,99002\n,m3/s,m\n" + body("{year},{x},{y}"), "2,3", "99001,99002"),
    "position": ("Lat,44.1,Lon,-88.9\ndate,x,y\n" + body("{year}-01-15,{x},{y}"), None),
    "durations": ("year,1h,24h\n" + body("{year},{x},{y}"), None, "1h,24h"),
    "quoted label": ("name,x,y\n" + body('"#{n} flood",{x},{y}'), None),
    "remarks column": ("x y note\n" + body("{x} {y}", row3="{x} {y} ice"), None),
    "write.csv2": ('"";"x";"y"\n' + body('"{n}";{x};{y}').replace(".", ","), None),
    "write.table, empty last": ('"x"\t"y"\t"z"\n' + body('"{n}"\t{x}\t{y}\t'), None),
    "write.table, sparse last": (
        '"x"\t"y"\t"z"\n' + body('"r{n}"\t{x}\t{y}\t', row7='"r7"\t{x}\t{y}\t"ice"'),
        None,
    ),
    "write.table, unquoted": ("x\ty\tz\n" + body("{n}\t{x}\t{y}\t", row7="7\t{x}\t{y}\t5"), "x,y"),
    "print(df)": ("      x    y site\n" + body("{n}  {x} {y} <NA>"), None),
    "print(df), titled": ("Fox River floods\n   x    y\n" + body("{n}  {x} {y}"), None),
    "print(matrix)": ("      x    y\n" + body(" [{n},] {x} {y}"), None),
    "data.table": ("      x    y\n  <num> <num>\n" + body(" {n}: {x} {y}"), None),
    "tibble": ("# A tibble: 20 × 2\n      x    y\n  <dbl> <dbl>\n" + body(" {n} {x} {y}"), None),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_layout_is_read_without_a_warning(name):
    text, columns, *names = LAYOUTS[name]
    table, said = read(text, columns)
    assert ",".join(table.names) == (names[0] if names else columns or "x,y")
    assert table.values.tolist() == VALUES.tolist()
    assert not said


ODD = ["<0.1", "< 0.1", ">50", "18.7E", "18E", "12.3*", "12.3#", "1.2 e", "(3.4)", "~5", "5.3M"]
ODD += ["T", "M", "trace", "<LOD", "***", "3-4", "E18.7", "6.05 m", "high", "n/d", "(T)"]
FIRST_COLUMNS = {"": "", "year": "{year}", "date": "{year}-01-15", "site": "s{n}"}


def as_file(rows, delimiter):
    if delimiter:
        return "".join(delimiter.join(row) + "\n" for row in rows)
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append([float(x) if re.fullmatch(r"[\d.]+", x) else x for x in row])
    book.save(content)
    return content.getvalue()


@settings(max_examples=150)
@given(
    odd=st.sampled_from(ODD),
    rows=st.sets(st.integers(0, 7), min_size=1, max_size=3),
    places=st.sampled_from([(-2,), (-1,), (-2, -1)]),
    first=st.sampled_from(list(FIRST_COLUMNS)),
    top=st.sampled_from(["", "names", "names units", "title", "title names", "title names units"]),
    delimiter=st.sampled_from([",", ";", "\t", "|", " ", "  ", None]),
    choose=st.booleans(),
)
def test_an_odd_cell_in_any_row_is_refused_or_reported(
    odd, rows, places, first, top, delimiter, choose
):
    lines = body(FIRST_COLUMNS[first] + ",{x},{y}").splitlines()[:8]
    data = [line.split(",")[not first :] for line in lines]
    for i in rows:
        for j in places:
            data[i][j] = odd
    above = {
        "title": ["Floods"],
        "names": [first, "x", "y"][not first :],
        "units": ["-", "m3/s", "m"][not first :],
    }
    head = [above[part] for part in top.split()]
    row = len(head) + min(rows) + 1
    # A row of nothing but unknown words may be a header or a note. Any other is data.
    wordy = odd == "high" and len(places) == 2 and first in ("", "site")
    if wordy and min(rows) == 0 and "names" not in top:
        return
    columns = ("2,3" if first else "1,2") if choose else None
    try:
        _, said = read(as_file(head + data, delimiter), columns)
    except InputError as error:
        assert odd in str(error)
        assert wordy or re.match(rf"row {row}\b", str(error))
    else:
        assert wordy
        assert re.search(rf"\b{row}\b", said)


@pytest.mark.parametrize(
    ("text", "columns", "message"),
    [
        (
            "date,x,y\n" + body("{year}-01-15,{x},{y}", row1="1991-01-15,<0.1,<0.1"),
            None,
            "row 2, column 'x': '<0.1' is not a number; correct it, .* --missing '<'",
        ),
        ("date,x,y,z\n" + body("{year}-01-15,{x}E,{y},{x}"), None, "3 hold numbers"),
        ("x,y\n" + body("{x}E,{y}E"), None, "row 2, column 'x': '21.4E'"),
        ("x,y\n" + PAIRS + "\n<0.1,<0.1\n", None, "row 23, column 'x': '<0.1'"),
        ("x y\n" + body("{x} {y}", row20="{x} {y} E"), None, "row 21, column 'y': '4.47 E'"),
        (MET_OFFICE + body(MONTH), "tmax,tmin", r"row 7, column 'tmin': '10.7\*'"),
        (BODC + body(TIDE, row1=TIDE + "M"), None, "row 7, column 'Residual': '3.12M'"),
        ("99001,99002\n" + PAIRS, None, "row 1 .* --header yes .* --header no"),
        ("key,101,102\n" + body("{n},{x},{y}"), "2,3", "row 1 .* --header yes"),
        ("x y\n" + body("{x} E {y} E"), None, "row 2, column 'x': '21.4 E'"),
        ("x y\n" + body("< {x} < {y}"), "y,x", "row 2, column 'y': '< 3.12'"),
        ("Peaks of the Fox\nx y\nm/s m\n" + body("{x} E {y} *"), None, "row 4, .* '21.4 E'"),
        ("year x y\n" + body("{year} {x} A {y} A"), None, "row 2, column 'x': '21.4 A'"),
        ("# x y\n" + body("{x} (e) {y} (e)"), None, r"row 2, column 'x': '21.4 \(e\)'"),
        ("x y\n" + body("{x} guessed {y} guessed"), None, "row 2 .* has 4 cells"),
        ("T,T\n" + PAIRS, None, "row 1, column 1: 'T'"),
        ("tr,n.a.\n" + PAIRS, None, "row 1, column 1: 'tr'"),
        ("x,y\nn/r,n/r\n" + PAIRS, None, "row 2, column 'x': 'n/r'"),
        ("0.5E,1.5E\n" + PAIRS, None, "row 1, column 1: .* --header yes"),
        (
            "year;x;y\n" + body("{year};{x};{y};", row3="{year};{x};{y};ice"),
            None,
            "row 4 .* 4 cells",
        ),
    ],
)
def test_refusals(text, columns, message):
    with pytest.raises(InputError, match=message):
        read(text, columns)


@pytest.mark.parametrize(
    ("text", "columns", "message"),
    [
        ('"99001","99002"\n' + PAIRS, None, "row 1 .* is read as the header.* --header no"),
        ('"99001","99002"\nm3/s,m\n' + PAIRS, None, "row 1 .* is read as the header"),
        ("0,1\n" + PAIRS, None, "row 1 .* is read as the header"),
        ("1h,24h\n" + PAIRS, None, "row 1 .* is read as the header"),
        ("x,y\n#1.5,2.5\n" + PAIRS + "# 3,4\n", None, "row 2 .* as a comment.*likewise row 23"),
        ("name,x,y\n#12 Main St,1.5,2\n" + body("a{n},{x},{y}"), None, "row 2 .* as a comment"),
        ("x,y\nhigh,low\n" + PAIRS, "x,y", "row 2 .* is left out"),
        ("x,y\nhigh,low\n" + PAIRS, None, "row 2 .* is read as the header, and not row 1"),
        ("ND,<LOD\n" + PAIRS, None, "row 1 .* is read as the header.* --header no"),
        ("tr,lost\n" + PAIRS, None, "row 1 .* 'tr' may stand for a value.* --header no"),
        ("gone,NA\n" + PAIRS, None, "row 1 .* 'NA' may stand for a value"),
        ("id,101,102\n" + body("{n},{x},{y}"), None, "row 1 .* begins with a heading"),
        ("site,2019,2020\n" + body("s{n},{x},{y}"), None, "row 1 .* begins with a heading"),
        ("site,x,y\n" + body("s{n},{x},{y}") + "Mean,1,2\nStd. dev.,1,2", None, "22 .* row 23"),
        ("lat,lon\n52.5,13.4\n\nx,y\n" + PAIRS, "x,y", "row 2 .* above the table"),
        ("x y\n" + body("{n} {x} {y}") + "# i 90 more rows", None, "row 22 .* cut short"),
        ("low,low\n" + PAIRS, None, "row 1 .* repeats a word"),
        ("year x y\n" + body("{year} {x} {y}", row2="{year} E {x} {y}"), "x,y", "row 3 .* a flag"),
        ("Area,1340\n" + body("{year},{x},{y}"), None, "row 1 .* is left out"),
        ("year,x,y\n" + body("{year},{x},{y}", row9="{year},{x},{y}\nMean,1,2"), None, "row 11"),
        (MET_OFFICE + body(MONTH + " Provisional"), "tmax,rain", "row 7 .* remark 'Provisional'"),
        (AM.format("[AM Rejected]\n1991,1993\n2001,2001\n[END]\n"), None, "1991 to 1993, 2001"),
        ("x y\n" + body("{n} {x} {y}") + " [ reached 'max' -- omitted 9 rows ]", None, "cut short"),
    ],
)
def test_what_is_not_used_as_it_stands_is_said(text, columns, message):
    table, said = read(text, columns)
    assert table.values.tolist() == VALUES.tolist()
    assert re.search(message, said)


@pytest.mark.parametrize(
    ("form", "last", "message"),
    [
        ("{x},{y}", f"{sum(X):.0f},{sum(Y):.1f}", "row 21 is the sum"),
        ("s{n},{x},{y}", f"Insgesamt,{sum(X)},{sum(Y)}", "row 21 is the sum"),
        ("{year},{x},{y}", "Long-term mean,27.5,3.6", "row 21 .* is used as data"),
        ("{year}-01-15,{x},{y}", "Overall,27.5,3.6", "row 21 .* is used as data"),
        ("{x},{y}", "-9,3.6", "--missing -9 "),
        ("{x},{y}", "-9998,3.6", "--missing -9998 "),
    ],
)
def test_a_suspect_last_row_is_used_aloud(form, last, message):
    table, said = read(body(form) + last)
    assert len(table) == 21
    assert re.search(message, said)


@pytest.mark.parametrize(
    "text",
    [
        "T,P\n" + PAIRS,
        "Nr,Na,Cl\n" + body("{n},{x},{y}"),
        "x y\n" + body("{x} m {y} m"),
        "x qx y qy\n" + body("{x} A {y} A"),
        "Fox River\nx qx y qy\n" + body("{x} A {y} A"),
        "# Annual maximum floods\n" + body("{year} Fox {x} {y}"),
        "year,4073,4079\n-,m3/s,m\n" + body("{year},{x},{y}"),
        "date,x,y\n" + body("Jan 3 {year},{x},{y}"),
    ],
)
def test_no_false_alarm(text):
    table, said = read(text)
    assert (table.values.tolist(), said) == (VALUES.tolist(), "")


@pytest.mark.parametrize(
    "first", ["99001,99002", '"99001","99002"', "20,3", "Station,A\n99001,99002"]
)
def test_the_user_settles_the_header(first):
    table, said = read(f"{first}\n{PAIRS}", header="yes")
    assert (table.values.tolist(), said) == (VALUES.tolist(), "")
    assert len(read(f"{first}\n{PAIRS}", header=False)[0]) == 21


def test_naming_the_columns_settles_the_header():
    table, said = read("99001,99002\n" + PAIRS, "99002,99001")
    assert (table.values.tolist(), said) == (VALUES[:, ::-1].tolist(), "")
    with pytest.raises(InputError, match="--header must be yes or no"):
        read(PAIRS, header="maybe")


@pytest.mark.parametrize("form", ["%d", "%.1f", "%g"])
def test_heavy_tails_without_a_header_are_data(form):
    for seed in range(15):
        values = -10 / np.log(Logistic(0.5).copula.rvs(12, rng=seed))
        text = "".join(f"{form % x},{form % y}\n" for x, y in values)
        assert len(read(text, decimal="point")[0]) == 12


@pytest.mark.parametrize(
    ("cell", "missing"),
    [
        ("-999", -999),
        ("-999.0", "-999"),
        ("-999", "9999, -999.00"),
        ("-99,9", [-99.9]),
        ("MM", "mm"),
        ("12.3*", ["T", "*"]),
    ],
)
def test_missing_codes(cell, missing):
    text = "x;y\n" + body("{x};{y}", row1=f"{cell};{cell}", row6=cell + ";{y}")
    table, said = read(text.replace(".", ",") if "," in cell else text, missing=missing)
    assert np.argwhere(np.isnan(table.values)).tolist() == [[0, 0], [0, 1], [5, 0]]
    assert not said


def test_a_code_is_noticed_and_then_left_out():
    coded = dict.fromkeys(["row3", "row6", "row12"], "-999;{y}")
    text = "x;y\n" + body("{x};{y}", **coded)
    table, said = read(text)
    assert re.search("column 'x' holds -999 3 times.* --missing -999", said)
    with pytest.warns(PolypickWarning, match="column 1 holds -999 3 times.*NaN"):
        as_table(table.values)
    with pytest.warns(PolypickWarning, match="dropped 3 of 20"):
        result = pp.fit(read(text, missing=-999)[0], model="logistic")
    assert result.to_dict()["parameters"]["alpha"] == pytest.approx(0.378978, abs=1e-6)


def test_a_declared_code_is_used_and_said():
    text = "# Missing values are indicated by -999.000\nx,y\n" + body("{x},{y}", row2="{x},-999")
    table, said = read(text)
    assert np.isnan(table.values[1, 1])
    assert re.fullmatch("the file says that -999.000 stands for .* in column 'y'", said)
    assert read(text, missing="")[0].values[1, 1] == -999


@pytest.mark.parametrize(
    ("line", "codes"),
    [
        ("missing_value = -99.9", ["-99.9"]),
        ("-9999 marks a missing day", ["-9999"]),
        ("Fehlwert: -999", ["-999"]),
        ("Missing values are coded as 0.", ["0"]),
        ("Missing value code: M", ["M"]),
        ("Number of missing values: 99", []),
        ("Missing values: 12", []),
        ("No missing years in 1999; 99.9% complete", []),
        ("quality (0='valid'; 9='missing')", []),
    ],
)
def test_declarations(line, codes):
    assert declared_codes([line]) == codes


@pytest.mark.parametrize(
    ("extra", "codes"),
    [
        ([-99.9], [-99.9]),
        ([-9999, -999], [-9999, -999]),
        ([99, 99], [99]),
        ([9999], [9999]),
        ([999.9, 999.9, np.nan], [999.9]),
        ([99], []),
        ([80, 99, 99], []),
        ([-60, -99], []),
        ([12_345, 12_345], []),
    ],
)
def test_likely_codes(extra, codes):
    assert likely_codes(np.array(X + extra)) == codes


def test_heavy_tails_raise_no_alarm():
    rng = np.random.default_rng(0)
    for scale in (1, 10, 100):
        for column in np.round(scale / rng.exponential(size=(1_000, 50))):
            assert not likely_codes(column)
