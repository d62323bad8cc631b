"""The process that runs Verovio. It answers each line of JSON with one."""

import json
import os
import signal
import sys


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    import verovio

    toolkit = verovio.toolkit()
    for line in sys.stdin.buffer:
        request = json.loads(line)
        toolkit.setOptions(
            {
                "pageWidth": 2100 if request["paged"] else round(request["width"] / 0.42),
                "pageHeight": 2970 if request["paged"] else 60000,
                "adjustPageHeight": not request["paged"],
                "svgViewBox": True,
                "footer": "none",
            }
        )
        count = toolkit.getPageCount() if toolkit.loadData(request["musicxml"]) else 0
        pages = [toolkit.renderToSVG(number + 1) for number in range(count)]
        answers.write(json.dumps(pages) + "\n")
        answers.flush()


if __name__ == "__main__":
    main()
