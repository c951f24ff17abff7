"""What a reader needs to repeat and cite a report, besides its settings and its inputs' hashes."""

from importlib.metadata import version

from harness.engines.sources import code_digest

SHOWN_DIGITS = 12


def made_by() -> dict[str, str]:
    return {"program": "proper16", "version": version("proper16"), "code_sha256": code_digest()}


def citation() -> str:
    return f"proper16 {version('proper16')}, code SHA-256 {code_digest()[:SHOWN_DIGITS]}"
