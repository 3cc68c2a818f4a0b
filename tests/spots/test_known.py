import pytest

from edgecw.errors import ConfigError
from edgecw.spots.known import read_known_calls

LISTS = {
    "MASTER.SCP": "K1ABC\r\n# Müller\r\nVER20230502\r\n\r\n g4abc/p # portable\r\n",
    "history": "# Müller's\nK1ABC,ANN,FN42,\nG4ABC/P,,\n",
    "N1MM": '!!Order!!,Name,Call,Loc1,\n"Müller, A",K1ABC,FN42HN\nCall,G4ABC/P,IO91\nshort\n',
    "spreadsheet": 'sep=;\nMembers\nNr;"Call sign";Exch1\n1;"K1ABC";1,5\n2;G4ABC/P;\n;;\n',
    "tabs": 'K1ABC\t"Müller\nG4ABC/P\tJoe\n',
    "spaces": "K1ABC Ann\nG4ABC/P Joe\n",
}


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("kind", LISTS)
def test_a_list_gives_its_calls_and_nothing_else(tmp_path, kind, encoding):
    (tmp_path / "calls").write_bytes(LISTS[kind].encode(encoding))
    assert read_known_calls(str(tmp_path / "calls")) == {"K1ABC", "G4ABC/P"}


@pytest.mark.parametrize(
    ("content", "cause"),
    [("no calls here", "no call signs"), ("1,Ann\n200,Joe", "no call signs"), ("a," + "x" * 200000, "no list")],
    ids=["prose", "numbers", "one huge field"],
)
def test_any_other_file_is_refused(tmp_path, content, cause):
    (tmp_path / "other").write_text(content)
    with pytest.raises(ConfigError, match=cause):
        read_known_calls(str(tmp_path / "other"))
