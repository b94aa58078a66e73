"""Where the values that seistools uses lie in a binary SAC header."""

UNSET = -12345

# The word among 70 floats, the word among the 40 integers after them, and the byte among the texts.
FLOAT_WORDS = {
    "delta": 0,
    "depmin": 1,
    "depmax": 2,
    "b": 5,
    "e": 6,
    "o": 7,
    "stla": 31,
    "stlo": 32,
    "stdp": 34,
    "evla": 35,
    "evlo": 36,
    "evdp": 38,
    "dist": 50,
    "az": 51,
    "baz": 52,
    "gcarc": 53,
    "depmen": 56,
    "cmpaz": 57,
    "cmpinc": 58,
}
INTEGER_WORDS = {
    "nzyear": 0,
    "nzjday": 1,
    "nzhour": 2,
    "nzmin": 3,
    "nzsec": 4,
    "nzmsec": 5,
    "nvhdr": 6,
    "npts": 9,
    "iftype": 15,
    "idep": 16,
    "iztype": 17,
    "leven": 35,
    "lpspol": 36,
    "lovrok": 37,
    "lcalda": 38,
}
TEXT_BYTES = {"kstnm": 0, "khole": 24, "kuser0": 136, "kuser1": 144, "kcmpnm": 160, "knetwk": 168}
