
# EXAMPLES

_@DATADIR@/examples/_ holds whole files for a Raspberry Pi and a BeagleBone.

# SEE ALSO

*aquad*(8), *aquactl*(1)
