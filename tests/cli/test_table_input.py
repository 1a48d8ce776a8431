from polypick.cli.output import Output
from polypick.cli.table_input import read_input


def test_the_columns_are_named_only_if_the_user_chose_none(data_dir, capsys):
    path = str(data_dir / "fox.csv")
    read_input(Output(as_json=True), path, None, None, None)
    assert capsys.readouterr() == ("", "using columns 'berlin' and 'wright'\n")
    table = read_input(Output(as_json=True), path, "3,2", None, None)
    assert table.names == ("wright", "berlin")
    assert capsys.readouterr() == ("", "")
