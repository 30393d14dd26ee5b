"""A warning is how a result says that it is inaccurate, so no test may turn a deaf ear to all of them."""

import re

BLANKET = re.compile(
    r"""["']ignore(:(\.\*)?(:[\w.]*Warning)?)?["'](?!, ["'][^"']{8})|-W ?ignore|PYTHON[W]ARNINGS"""
)


def test_no_module_ignores_every_warning(root):
    for text in ('filterwarnings("{}")', "simplefilter('{}')", '"{}::UserWarning"', '"{}:.*"'):
        assert BLANKET.search(text.format("ig" + "nore"))
    found = [
        f"{path.relative_to(root)}: {line.strip()}"
        for path in sorted(root.glob("tests/**/*.py"))
        for line in path.read_text().splitlines()
        if BLANKET.search(line) and "errors=" not in line and not line.startswith("BLANKET")
    ]
    assert not found
