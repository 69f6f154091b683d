"""The real command `alb edit`, and the requests of its page."""

import json
import uuid
from contextlib import contextmanager
from urllib.parse import urlencode
from urllib.request import ProxyHandler, Request, build_opener

from tests.support import ROOT, start_alb

EXAMPLES = ROOT / "examples"
SEWING = "tasks: sewing.csv\ntakt: 68s\nmax_parallel: 2\nskills: sewing_skills.csv\nrebalance: true\n"


class Server:
    def __init__(self, process):
        self.process, self.said = process, ""
        while "http://" not in self.said:
            line = process.stdout.readline()
            assert line, process.stderr.read()
            self.said += line
        self.link = self.said.split()[-1]
        self.root, _, self.work = self.link.partition("?work=")

    def get(self, path, body=None, headers=None):
        request = Request(self.root + path, body, headers or {})
        with build_opener(ProxyHandler({})).open(request, timeout=300) as response:
            return response.read()

    def ask(self, path, body=None):
        return json.loads(
            self.get(path, body if body is None or isinstance(body, bytes) else json.dumps(body).encode())
        )

    def drop(self, files):
        """The first is the one to open. It gets a name of its own, and so a new work."""
        (name, content), *others = files.items()
        work = self.ask(f"works?{urlencode({'name': f'{uuid.uuid4().hex[:6]}-{name}'})}", content)["id"]
        for name, content in others:
            self.ask(f"works/{work}/files?{urlencode({'name': name})}", content)
        return work

    def drop_example(self, name):
        case = SEWING if name == "sewing" else (EXAMPLES / "trim.yaml").read_text(encoding="utf-8") + "takt: 76s\n"
        tables = {path.name: path.read_bytes() for path in EXAMPLES.glob(f"{name}*.csv")}
        return self.drop({f"{name}.yaml": case.encode()} | tables)


@contextmanager
def serving(*arguments, cwd):
    with start_alb("edit", "open=false", *arguments, cwd=cwd) as process:
        try:
            yield Server(process)
        finally:
            process.kill()
