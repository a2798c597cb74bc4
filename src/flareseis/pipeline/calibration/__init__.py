"""The `calibration` target: do the error bars cover the truth?"""
