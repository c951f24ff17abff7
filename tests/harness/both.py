"""Runs both engines, and insists that they agree."""

from harness.engines.running import batches, run_both


def both_engines(prepared, units, settings=None, options=None):
    """Each unit's rows. A unit may be a line of text."""
    rows = []
    for batch in batches(units):
        reference, firmware = run_both(prepared, batch, settings, options)
        for unit, expected, found in zip(batch, reference.outcomes, firmware.outcomes, strict=True):
            assert found.rows == expected.rows, f"{unit}\nfirmware  {found.rows}\nreference {expected.rows}"
        assert firmware.output == reference.output
        rows += [outcome.rows for outcome in firmware.outcomes]
    return rows
