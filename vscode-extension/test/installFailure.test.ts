import { doesNotMatch, match } from "node:assert/strict";
import { test } from "node:test";
import { whyPipFailed, whyVenvFailed } from "../src/server/installFailure";

const retry = (left: number, error: string) =>
  `WARNING: Retrying (Retry(total=${left}, connect=None)) after connection broken by '${error}': /simple/dpkt/`;
const NO_RELEASE = `ERROR: Could not find a version that satisfies the requirement dpkt>=1.9.8 (from faxp) (from versions: none)
ERROR: No matching distribution found for dpkt>=1.9.8`;
const OS_ERROR = "ERROR: Could not install packages due to an OSError:";
const FAILED_BUILD = "  ERROR: Failed building wheel for python-sat";

const NETWORK: Record<string, string> = {
  "no name server": `${retry(0, "NewConnectionError([Errno -3])")}\n${NO_RELEASE}`,
  "a firewall": `${retry(0, "NewConnectionError([Errno 13] Permission denied)")}\n${NO_RELEASE}`,
  "a download that stalls": "pip._vendor.urllib3.exceptions.ReadTimeoutError: Read timed out.",
};
for (const [name, output] of Object.entries(NETWORK)) {
  void test(name, () => match(whyPipFailed(output), /Check your network/));
}

const OTHERS: Record<string, [string, RegExp]> = {
  "a proxy's certificate": [
    `${retry(0, "SSLError([SSL: CERTIFICATE_VERIFY_FAILED])")}\n${NO_RELEASE}`,
    /certificate/,
  ],
  "no wheel": [NO_RELEASE, /no wheel of dpkt for this platform and Python\.$/],
  "no wheel, after a retry that worked": [`${retry(4, "ProxyError")}\n${NO_RELEASE}`, /no wheel/],
  "no compiler on Linux": [
    `      error: command 'gcc' failed: No such file or directory\n${FAILED_BUILD}`,
    /python-sat has no wheel.*needs a compiler/,
  ],
  "no compiler on Windows": [
    "      error: Microsoft Visual C++ 14.0 or greater is required.\r\n",
    /A library has no wheel.*needs a compiler/,
  ],
  "a build that fails": [FAILED_BUILD, /python-sat has no wheel.*from source failed/],
  "an old Python": [
    "ERROR: Package 'numpy' requires a different Python: 3.11.2 not in '>=3.12'",
    /Python 3.11.2 is too old: numpy needs >=3.12/,
  ],
  "releases only for a newer Python": [
    `ERROR: Ignored the following versions that require a different python version: 2.0 Requires-Python >=3.12\n${NO_RELEASE}`,
    /may be too old/,
  ],
  "a full disk": [`${OS_ERROR} [Errno 28] No space left on device`, /disk is full/],
  "no permission": [`${OS_ERROR} [WinError 5] Access is denied: 'C:\\e'`, /permission.*C:\\e/],
  "anything else": [
    "ERROR: first\nERROR: Wheel 'faxp' is invalid.\nhint: see above\n",
    /It said: Wheel 'faxp' is invalid\.$/,
  ],
  "a link in an error": ["ERROR: [a](command:x)", /\[a\] \(command:x\)/],
  silence: ["", /no reason/],
};
for (const [name, [output, reason]] of Object.entries(OTHERS)) {
  void test(name, () => {
    match(whyPipFailed(output), reason);
    doesNotMatch(whyPipFailed(output), /network/);
  });
}

void test("python3-venv is blamed only when it is missing", () => {
  match(whyVenvFailed("not created successfully because ensurepip is not\navailable."), /-venv/);
  match(whyVenvFailed("Error: [Errno 28] No space left on device"), /environment. The disk is full/);
});
