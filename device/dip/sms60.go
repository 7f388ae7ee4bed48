package dip

import "strconv"

// sms60 follows sections 2.5, 2.7.4, 2.7.5 and 2.12 of the manual, and its chapter on IEEE 488.
func sms60() *Board {
	return &Board{
		ID: "sms60", Name: "SMS 60",
		PowerOff: "Switch off and pull the mains plug before you open the unit or take a board out.",
		Groups:   []Group{sms60Computer(), sms60Current(), sms60Jumpers()},
	}
}

func sms60Computer() Group {
	sw1, sw2 := newBank("SW1", 1, 8, 32), newBank("SW2", 1, 8, 32)
	addresses := binary(5, "1")
	addresses[0].warning = "The SMS 60 has no IEEE address 0; choose 1 to 31."
	const slow = "Below 1200 baud the controller may break a transfer off; choose 1200 or more."
	return Group{
		Name:  "Computer board",
		Where: "Lay the board down with its chips up and its front plate to the left: the two banks are at the lower left. Mind the keyboard's ribbon cable.",
		parts: []part{sw1, sw2},
		Settings: []Setting{{
			Key: "interface", Label: "Interface", caption: "IEEE", Factory: "rs232", places: sw2.switches(5),
			Choices: []Choice{
				{Value: "rs232", Label: "RS-232", short: "Off", at: []string{"0"}},
				{Value: "ieee", Label: "IEEE 488", short: "On", at: []string{"1"}, note: "With IEEE 488 selected, RS-232 is off, and Stagewright cannot reach the unit."},
			},
		}, {
			Key: "baud", Label: "RS-232 baud rate", caption: "baud", Factory: "9600", places: sw2.switches(6, 7, 8),
			Choices: []Choice{
				row("300", "300", "0 0 0").warningOf(slow),
				row("600", "600", "0 0 1").warningOf(slow),
				row("1200", "1200", "0 1 0"),
				row("2400", "2400", "0 1 1"),
				row("4800", "4800", "1 0 0"),
				row("7200", "7200", "1 0 1"),
				row("9600", "9600", "1 1 0"),
				row("19200", "19200", "1 1 1"),
			},
		}, {
			Key: "address", Label: "IEEE address", caption: "IEEE address", Factory: "9", places: sw1.switches(5, 4, 3, 2, 1),
			Choices: addresses[1:], forbidden: addresses[:1],
		}, {
			Key: "eos", Label: "IEEE end of message", caption: "EOS", Factory: "lf", places: sw2.switches(2, 3),
			Choices: []Choice{row("eoi", "EOI", "0 0"), row("lf", "LF", "0 1"), row("crlf", "CR LF", "1 0"), row("cr", "CR", "1 1")},
		}, {
			Key: "srq", Label: "IEEE service request", caption: "SRQ", Factory: "off", places: sw2.switches(4),
			Choices: []Choice{row("off", "Off", "0"), row("on", "On", "1")},
		}},
		rules: []Setting{{
			caption: "keep ON", Factory: "on", Fixed: true, places: sw1.switches(8), Choices: []Choice{row("on", "ON", "1")},
			conflict: "SW1 switch 8 must always be ON.",
		}},
	}
}

func sms60Current() Group {
	dial := part{name: "current", kind: rotary}
	var rows []Choice
	for position, current := range []float64{0, 0.18, 0.34, 0.5, 0.66, 0.81, 0.98, 1.15, 1.55, 1.72, 1.89, 2.06, 2.22, 2.39, 2.57, 2.74} {
		dial.positions = append(dial.positions, strconv.Itoa(position))
		rows = append(rows, Choice{at: []string{strconv.Itoa(position)}}.inAmperes(current))
	}
	rows[1].note = "The manual suggests this position for the SM 20 and SM 24."
	rows[3].note = "The manual suggests this position for the SM 440 and SM 450."
	rows[7].note = "The manual suggests positions 7 and 8 for the SM 240 and SM 255."
	rows[8].note = rows[7].note
	return Group{
		Name:  "Phase current",
		Where: "Two rotary switches sit behind holes in each axis module's front panel. Position 0 is at 9 o'clock; count the clicks clockwise. Always set both alike.",
		parts: []part{dial},
		Settings: []Setting{{
			Key: "current", Label: "Phase current", caption: "both phases", standIn: "0", places: jumpers("current"),
			Help:    "Too much current damages the motor. 20 to 30 % below its rating it runs cooler and smoother, with less torque.",
			Choices: rows, fromAmperes: roundingDown(rows),
		}},
	}
}

func sms60Jumpers() Group {
	const (
		mixed  = "JP1 to JP4 disagree. For 5 V leave JP1 and JP2 open, with JP3 and JP4 at the bottom. For 24 V plug JP1 and JP2, with JP3 and JP4 at the top or in the middle."
		option = "24 V works only on a module with the 24 V option, and only for the STOP switches. How JP1 and JP2 are plugged for NPN and PNP is only in a figure that our manual lacks: ask OWIS."
		axisIn = "Where JP6 goes for each axis is only in a figure that our manual lacks: compare with a labelled module, or ask OWIS."
	)
	wiring := func(value, label, position, note string, levels ...string) Choice {
		c := row(value, label, position).noting(note)
		c.needs = []need{{"maxstop", levels, mixed}, {"minstop", levels, mixed}}
		return c
	}
	input := func(key, name, jumper string) Setting {
		return Setting{
			Key: key, Label: name + " input", caption: name, Factory: "5v", places: jumpers(jumper),
			Choices: []Choice{row("5v", "5 V", "bottom"), row("24v", "24 V", "top"), row("24v-inverted", "24 V, inverted", "middle")},
		}
	}
	var axes []Choice
	numbers := []string{"1", "2", "3", "4", "5", "6"}
	for _, n := range numbers {
		axes = append(axes, row(n, n, n).noting(axisIn))
	}
	heights := []string{"top", "middle", "bottom"}
	return Group{
		Name:  "Axis module",
		Where: "Our manual lacks the figures of this module. The jumpers are drawn by name, not as they look or where they sit. Which side of JP5 is position “a” is not known.",
		parts: []part{
			{name: "JP1+JP2", kind: unshown, positions: []string{"open", "npn", "pnp"}, lost: []string{"npn", "pnp"}},
			{name: "JP3", kind: selector, positions: heights, facing: fromTop},
			{name: "JP4", kind: selector, positions: heights, facing: fromTop},
			{name: "JP5", kind: selector, positions: []string{"a", "b"}},
			{name: "JP6", kind: unshown, positions: numbers, lost: numbers},
		},
		Settings: []Setting{{
			Key: "reference", Label: "Reference switch", caption: "reference", places: jumpers("JP5"),
			Choices: []Choice{
				row("mindec", "MINDEC", "a"),
				row("minstop", "MINSTOP", "b").noting("MINSTOP may be the reference only if MINDEC is not in use. The factory's LS=31 uses both, and the controller does not check this."),
			},
		}, {
			Key: "axis", Label: "Axis number", caption: "axis number", places: jumpers("JP6"), Choices: axes,
			Help: "Count from 1 without gaps. Two modules with one number can damage the unit and the stage.",
		}, {
			Key: "limits", Label: "Limit switches", caption: "limit switches", Factory: "5v", places: jumpers("JP1+JP2"),
			Choices: []Choice{
				wiring("5v", "5 V", "open", "", "5v"),
				wiring("24v-npn", "24 V, NPN", "npn", option, "24v", "24v-inverted"),
				wiring("24v-pnp", "24 V, PNP", "pnp", option, "24v", "24v-inverted"),
			},
		}, input("maxstop", "MAXSTOP", "JP3"), input("minstop", "MINSTOP", "JP4")},
	}
}
