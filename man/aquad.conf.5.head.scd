aquad.conf(5)

# NAME

aquad.conf - settings of the aquad water-quality analyzer

# SYNOPSIS

_@CONFDIR@/aquad.conf_

# DESCRIPTION

The file is in libconfig's syntax, and at most 1 MiB long. Most sections are
groups of named entries, so every setting has a path such as _relays.blower.on_:

```
relays = {
  blower = { mode = "low"; channel = "basin"; on = 1.5; off = 2.5; };
};
```

A PID loop is an entry of *loops*, and at least one relay or output that names it:

```
loops = {
  air = { channel = "basin"; set_point = 2; action = "raise"; gain = 5; };
};
outputs = { drive = { source = "loop"; loop = "air"; }; };
```

A comment starts with *#*. Text stands in double quotes, and a list in square
brackets. A duration is a number of seconds, or a text such as "250ms", "30s",
"10min", "2h" or "7d".

*aquad --check* reports every mistake with its line. *systemctl reload aquad*
puts the file in force.

A setting changed with *aquactl set*, the web panel or Modbus is kept in the
state folder, and overrides this file until the same key is edited here.

# SETTINGS

