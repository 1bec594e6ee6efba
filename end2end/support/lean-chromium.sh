#!/usr/bin/env bash
# For each test's window Chromium would render two address bar popups and start a spare process,
# which takes longer than most tests. A second --disable-features would replace Playwright's list.
unused=WebUIOmniboxPopup,WebUIOmniboxAimPopup,SpareRendererForSitePerProcess
exec "$CHROMIUM_BIN" "${@/#--disable-features=/--disable-features=$unused,}"
