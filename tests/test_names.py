import re
from collections import Counter
from pathlib import Path

import ltigrade


def test_no_class_name_is_used_twice():
    sources = (path.read_text(encoding="utf-8") for path in Path(ltigrade.__file__).parent.rglob("*.py"))
    names = Counter(name for source in sources for name in re.findall(r"(?m)^class (\w+)", source))
    assert names["Problem"] == 1
    assert [name for name, count in names.items() if count > 1] == []
