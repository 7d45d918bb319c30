"""A MkDocs hook that lets the search work in a site that is opened from a folder, with no network.

A browser does not start a worker from a file:// address. The theme would fetch a script from the
internet to get round that. Here the worker is started from its text instead.
"""

import json
from pathlib import Path

_SCRIPT = "search/worker.js"
_START = """\
if (location.protocol === "file:") {
  window.Worker = class extends Worker {
    constructor() {
      super(URL.createObjectURL(new Blob([SOURCE], {type: "text/javascript"})));
    }
  };
}
"""


def on_config(config):
    config.extra["polyfills"] = [_SCRIPT]


def on_post_build(config):
    site = Path(config.site_dir)
    (worker,) = site.glob("assets/javascripts/workers/search.*.min.js")
    script = _START.replace("SOURCE", json.dumps(worker.read_text("utf-8")))
    (site / _SCRIPT).write_text(script, "utf-8")
