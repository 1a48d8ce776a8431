from polypick.cli.output import Output
from polypick.cli.table_input import TableOptions


def test_the_columns_are_named_only_if_the_user_chose_none(data_dir, capsys):
    path = str(data_dir / "fox.csv")
    TableOptions().read(path, Output(as_json=True))
    assert capsys.readouterr() == ("", "using columns 'berlin' and 'wright'\n")
    table = TableOptions("3,2").read(path, Output(as_json=True))
    assert table.names == ("wright", "berlin")
    assert capsys.readouterr() == ("", "")
