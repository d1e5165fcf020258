def shout(what):
    return what.upper()
