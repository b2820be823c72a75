import pytest

from ltigrade.errors import InputError
from ltigrade.files import decoding
from ltigrade.files.decoding import decode, read_file


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        (["Иван Петров", "Мария Смирнова"], "cp1251"),
        (["Γιώργος Παπαδόπουλος", "Ελένη Νικολάου"], "cp1253"),
        (["דוד כהן", "שרה לוי"], "cp1255"),
        (["محمد علي", "فاطمة حسن"], "cp1256"),
        (["山田 太郎", "佐藤 花子"], "cp932"),
        (["王伟", "张敏"], "gbk"),
        (["陳志明", "林美玲"], "cp950"),
        (["김민준", "이서연"], "cp949"),
        (["Åsa Öö", "Éloïse Çé"], "cp1252"),
    ],
)
def test_another_script_is_detected(names, encoding):
    text = f"id,name\n1,{names[0]}\n2,{names[1]}\n"
    assert decode(text.encode(encoding), "in.csv").text == text


def test_a_stray_byte_does_not_garble_the_other_accents():
    data = "id,name\n1,José Núñez\n2,Zoë O'Neil\n".encode().replace(b"Neil", b"Ne\xefl")
    decoded = decode(data, "in.csv")
    assert decoded.text.splitlines()[1:] == ["1,José Núñez", "2,Zoë O'Ne\ufffdl"]
    assert "line 3" in decoded.notices[0]


def test_a_file_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(decoding, "MAX_FILE_BYTES", 2)
    (tmp_path / "in.csv").write_bytes(b"abc")
    with pytest.raises(InputError, match="over the limit"):
        read_file(tmp_path / "in.csv")
