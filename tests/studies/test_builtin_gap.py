import polypick as pp


def test_each_sample_gets_one_verdict_and_the_gap_gains():
    report = pp.study("gap", quick=True, replications=1, workers=1)
    _, *rows = report.tables["maximisers-in-the-gap"]
    assert len(rows) == 8 and {row[3] for row in rows} == {"0%", "100%"}
    for *_, in_gap, outside, undecided, gain, _ in rows:
        assert sorted([in_gap, outside, undecided]) == ["0%", "0%", "100%"]
        assert float(gain) > 0 if in_gap == "100%" else gain == "–"
