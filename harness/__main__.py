from harness.cli.start import start

start()
