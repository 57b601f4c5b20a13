aquactl(1)

# NAME

aquactl - the front panel of aquad

# SYNOPSIS

*aquactl* [*--socket* _PATH_] [*--passcode* _CODE_] _COMMAND_ [_ARGUMENT_]... [*--json*]

# DESCRIPTION

*aquactl* does what an analyzer's keypad and display do: it shows readings,
changes settings, calibrates sensors and tests outputs. It talks to *aquad*(8)
over its control socket, which is open to root and the group *aquad*.

A change is on disk before it is acknowledged, and is logged with its old and
new value. A refusal says why, and changes nothing.

# OPTIONS

Options may stand anywhere. A negative number is an argument, and so is all that
follows *--*. A number takes a decimal point; one with a comma is refused.

*--socket* _PATH_
	The control socket.

*--passcode* _CODE_
	Needed for a change to settings or calibration, if the config sets one. On a
	terminal it is asked for when left out, which keeps it out of the shell's
	history. Wrong tries are followed by a growing delay.

*--json*
	Print the result, or the refusal, as JSON. Temperatures are then in °C, and
	a number that does not exist is null. With *--watch* and *--trace* there is
	one object a line.

*--help*
	Explain a command.

# WATCHING

*status* [*--watch*]
	The run screen: alarms, readings, faults in plain words, inputs, loops,
	relays, outputs and the time to the next clean. A channel or an input in a
	fault shows no value. *--watch* redraws each second, and says so when *aquad* stops
	answering.

	The first line names what needs attention; each relay that is not in Auto, is
	under test or is kept off by an interlock; and each loop that is in manual,
	under test, not in control or at its limit. It says "no faults" only when
	there is none of these and no alarm. While there is no alarm, it names the
	channels without a limit.

	The alarms come next. When a line for each does not fit the terminal (80 by
	24 for a pipe), those of one name share a line. Next their readings are left
	out, and last the rest is counted. Without *--watch*, alarms that scroll off
	the terminal are printed again at the end.

	A channel past a limit shows LOW or HIGH. A relay with *max_on* or
	*max_per_day* shows how much it has used, and a latched one says which limit
	stopped it. One that an interlock keeps off names the input.

	A loop shows its set point, reading, output and mode, and why it is not in
	control. AT ITS LIMIT means that it gives all that it can. A stage shows how
	long it has run, and a vote which of its sources count.

*sensor* _CHANNEL_
	The sensor's raw signal, type, serial number and calibration constants.

*modbus* [*--trace*]
	The counters of every bus and port, and each module with its faulty points;
	or each frame as it passes.

*version*
	The versions of *aquactl* and of the running daemon.

# ALARMS

An alarm has a _NAME_, such as *low_oxygen* or *fault*, and a _SUBJECT_, such as
a channel or a relay. Limits are set under *alarms* in *aquad.conf*(5).

*alarms*
	Every alarm, worst first, with when it was raised, when it ended, and how
	often it has been raised since it was last acknowledged. Channels that have
	no limit are named below it.

[[ *State*
:< *Meaning*
|  active
:  It lasts, and nobody has acknowledged it.
|  acknowledged
:  It lasts, and has been acknowledged.
|  sounding again
:  It has outlasted a horn's *repeat*.
|  ended
:  It is over, and stays listed until it is acknowledged.
|  shelved
:  It sounds no horn for the time shown.

*ack* [_NAME_ [_SUBJECT_]]
	Acknowledge all alarms, those of one name, or one. That silences a horn
	until the next alarm, and needs no passcode. An alarm relay stays dropped
	until the alarm ends.

*shelve* _NAME_ [_SUBJECT_] _DURATION_
	Keep an alarm from sounding, for 1s to 24h. It needs the passcode. Without
	_SUBJECT_ it takes those of that name that are listed now. With one, an
	alarm can be shelved before it is raised.

*unshelve* [_NAME_ [_SUBJECT_]]
	Put shelved alarms back. One that is still active sounds again.

# SETTINGS

A setting is named by its path in *aquad.conf*(5), such as *relays.blower.on*.
One that names a file, a device or a listening address is changed only in that
file.

*get* [_PATH_]
	All settings, or those under a prefix. A single one is printed as its value
	alone, and on a terminal with its meaning and range. The passcode is never
	shown.

*set* _PATH_ _VALUE_ [_PATH_ _VALUE_]...
	Change settings, all together or not at all. A list is written "a, b", and
	an empty value unsets an optional key. The change outlasts restarts, and
	lapses when the same key is later edited in the config file.

	A change of a channel's *unit* converts the set points, limits and scales
	that the same command does not give, and lists them. On a terminal, a
	warning is yellow.

*set relays.*_NAME_*.override* *on*|*off*|*auto*
	The Hand/Off/Auto switch. It lasts until it is set back, and backups leave
	it out. Latches and motor timers still apply. Hand on a dosing relay needs
	*max_on*, and yields to holds and faults.

*reset* _PATH_...
	Give settings, or all under a prefix, their values from the config file.

*backup* [_FILE_]
	Save calibrations and run-time settings, but not the config file, the
	passcode or the history. Without _FILE_ the backup goes to standard
	output.

*restore* _FILE_
	Put back the calibrations and run-time settings of a backup. Sensors that it
	does not know keep their calibration, and a setting that clashes with the
	config is skipped and named. A _FILE_ of *-* is standard input.

*factory-reset* [*--yes*]
	Forget every calibration and run-time setting. On a terminal it asks first.

# OPERATING

*clean* [_PROGRAM_]
	Start a cleaning cycle now.

*hold* _CHANNEL_ _DURATION_
	Freeze every reading of the channel's probe, for a time such as *10min*.
	Each relay follows its *on_hold*: by default dosing stops, and the rest stays
	as it is. The reply names what runs on and what stops. A fault still gets
	through, and the hold outlasts a restart.

*test relay* _NAME_ *on*|*off*++
*test output* _NAME_ _VALUE_
	Force a relay, or an output to _VALUE_ mA or V. A test ends by itself after
	5 minutes. No test turns a relay on against an interlock.

*trim* _OUTPUT_ *low*|*high* [_MEASURED_]++
*trim* _OUTPUT_ *clear*
	Without _MEASURED_, drive that end of the range so that a meter can be read.
	With it, store the correction.

*release* _NAME_
	End a channel's hold, a test or an overfeed latch, and say which. Where one
	name has several, it ends one at a time, a hold first. For a relay that is
	not under test it starts the count of *max_on* afresh. *release state* clears
	the warning about a damaged state file.

# CALIBRATING

*calibrate* _CHANNEL_ _PROCEDURE_ [_V_] [*--seconds* _N_] [*--yes*]

A step holds the channel, averages for _N_ seconds (1 to 300) and stores the
result under the sensor's serial number. _V_ is what the reading should be. An
unsteady signal is refused, and Ctrl-C cancels. Without *--seconds* a step takes
the dampening or 10 s, whichever is longer, and 60 s for TSS.

Give *begin* before you lift a probe, so that no relay acts on the bucket. That
hold lasts until *release*. If none comes within 30 minutes of the last step, the
hold runs out: until *release*, the alarm relay drops, dosing stays off and
aerators run.

On a terminal, a step that moves the reading by over 20 % shows both readings and
asks before it is stored. With *--yes* or *--json*, and in a script, it does not.

[[ *Measure*
:[ *Procedure*
:< *What it does*
|  DO
:  *air*
:  Sets the slope to read 100 % in water-saturated air.
|  
:  *reference* _V_
:  Shifts the reading to _V_. Under 0.5 mg/L it starts the hold, as *begin* does.
|  
:  *slope* _V_
:  Takes a second point, 1 mg/L or more above the reference.
|  TSS
:  *zero*
:  Takes the zero, in clean water.
|  
:  *snapshot*
:  Notes the signal while you take a sample for the lab.
|  
:  *span* _V_
:  Takes the lab's value for the snapshot, even days later.
|  
:  *default-span*
:  Returns to the factory's span.
|  pH
:  *one-point* _V_
:  Shifts the reading to _V_.
|  
:  *point* _V_|*auto*
:  Notes one of two or three buffers; *auto* recognises it.
|  
:  *finish*
:  Works out slope and offset from the points.
|  ORP
:  *offset* [_V_]
:  Shifts the reading to _V_, by default 235 mV.
|  other
:  *zero*
:  Shifts the reading to 0, in air, clean water or an empty tank.
|  
:  *offset* _V_
:  Shifts the reading to _V_, in a standard.
|  
:  *reference* _V_
:  Shifts the reading to _V_, with the sensor in place.
|  
:  *slope* _V_
:  Sets the gain in a standard, about the last of those or the sensor's zero.
|  any
:  *field* _V_
:  Scales the reading to a lab value; shifts it for a pH from 5 to 9.
|  
:  *adjust*
:  Sets *--offset* _X_ and *--gain* _Y_ by hand.
|  
:  *undo*
:  Returns to the constants before the last step.
|  
:  *default*
:  Returns to factory values.
|  
:  *cancel*
:  Stops a step, and forgets the pH points.
|  
:  *history*
:  Lists this sensor's calibrations.

# TUNING

*tune* _LOOP_ [*--duration* _TIME_] [*--step* _PERCENT_] [*--band* _X_] [*--apply*]

Find a loop's gains. For _TIME_ (2h unless given) the output steps up and down by
_PERCENT_ (12) around what the loop asks for. *This moves the reading*, so choose
a band that the stock can stand. It needs the passcode.

The test ends by itself when the reading is over _X_ from the set point, on a
fault, a hold or a critical alarm, when *aquactl* ends, and when *aquactl* is
suspended for 10 s. The loop then goes on as before. Over SSH, run it in
*tmux*(1).

It shows a chart of the reading against the fit, the gains beside the present
ones, and the *set* line that applies them. Nothing changes without *--apply*. A
poor fit is shown and refused, with exit status 1. *--json* gives one object with
*model*, *gains*, *before*, *command* and *applied*.

# HISTORY

A time _T_ is *now*, *-2h* for two hours ago, *2026-03-01*, *"2026-03-01 14:00"*,
or ISO 8601 with a zone. Without a zone it is the daemon's local time. A date
alone after *--to* takes in that whole day.

In place of _CHANNEL_, a loop has _LOOP_*.set_point* and _LOOP_*.output*.

*history* _CHANNEL_ [*--from* _T_] [*--to* _T_] [*--hourly*] [*--csv*]
	The data log, or each hour's minimum, mean and maximum, which are kept for
	longer. With no times, a table on a terminal shows the latest; any other
	output has everything.

*trend* _CHANNEL_ [*--from* _T_] [*--to* _T_] [*--temperature*]
	A chart, by default of the last hour, with faults and holds marked.

*events* [*--from* _T_] [*--to* _T_] [*--kind* _KIND_] [*--subject* _NAME_] [*--limit* _N_] [*--csv*]
	Alarms, faults, cleanings, calibrations and changes, newest first.

*follow*
	Each event as it happens, until Ctrl-C. With *--json*, one object a line.

# FINDING PROBES

*probes*
	The probes that *aquad* can read, with their factory line settings. Those
	that are wired to the board itself show "no bus".

*scan* _BUS_ [*--from* _ADDRESS_] [*--to* _ADDRESS_]
	Try each address at the bus's line settings, with read requests only, and
	print a config entry for what answers. A module's address is skipped.

*address* _BUS_ _OLD_ _NEW_ [_PROBE_] [*--yes*]
	Give the probe at _OLD_ the address _NEW_, from 1 to 247, check that it
	answers there, and print its config entry. This works where the probe's
	description has *address_register*. It needs the passcode, and takes some
	seconds; Ctrl-C does not stop it, and *events* then has the outcome.

	Nothing is written unless _OLD_ has one probe, of a known kind, and _NEW_ is
	silent and meant for no module and no other kind of probe. _PROBE_ names the
	probe, where it answers like several. While a channel reads _OLD_ it takes
	*--yes*: to move a new probe that has a running one's address, *hold* that
	channel and unplug its probe first.

# ENVIRONMENT

*AQUAD_SOCKET*
	The control socket, in place of _/run/aquad/control_.

*AQUAD_PASSCODE*
	The passcode.

*NO_COLOR*
	Switches colour off. There is none anyway unless the output is a terminal.

# EXIT STATUS

*0*
	Done. *status* gives 0 even when it shows a fault.

*1*
	Refused, or the output could not be written.

*2*
	The command line is wrong.

*3*
	*aquad* cannot be reached.

*130*
	Stopped by Ctrl-C.

# EXAMPLES

Move both set points of a relay:

```
aquactl set relays.blower.on 1.8 relays.blower.off 2.8
```

Calibrate a pH electrode in two buffers:

```
aquactl calibrate effluent begin
aquactl calibrate effluent point auto    # in pH 7
aquactl calibrate effluent point auto    # in pH 4
aquactl calibrate effluent finish
aquactl release effluent                 # back in the water
```

Export a month for a spreadsheet:

```
aquactl history basin --hourly --from 2026-03-01 --to 2026-03-31 --csv > march.csv
```

# SEE ALSO

*aquad*(8), *aquad.conf*(5), *aquasim*(1)
