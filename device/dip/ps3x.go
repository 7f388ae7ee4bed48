package dip

import (
	"fmt"
	"slices"
)

// Both boards follow section 7.3 of their manuals. The main board and the output
// stage use the same jumper names, hence the prefixes.

const byName = "Our manual lacks the figure, so the parts are drawn by name, not where they sit."

func ps35() *Board {
	return &Board{
		ID: "ps35", Name: "PS 35",
		PowerOff: "Switch off and pull the mains plug before you open the unit.",
		Groups: []Group{outputStage(), {
			Name: "Main board", Where: byName, parts: []part{twoPins("main.JP14")}, Settings: []Setting{release()},
		}},
	}
}

func ps30() *Board {
	output := outputStage()
	output.parts = append(output.parts, threePins("output.JP8", fromRight), twoPins("output.JP5-1"), twoPins("output.JP5-2"))
	output.Settings = append(output.Settings, Setting{
		Key: "aux-5v", Label: "Auxiliary 5 V supply", caption: "auxiliary 5 V", Factory: "external", Fixed: true, places: jumpers("output.JP8"),
		Choices: []Choice{row("internal", "Internal", "1-2"), row("external", "From the PC", "2-3")},
	}, Setting{
		Key: "card-supply", Label: "12 V or 24 V for the PCI card", caption: "card supply", Factory: "on", places: jumpers("output.JP5-1", "output.JP5-2"),
		Help:     "JP5 is two jumpers: 1 at the top, 2 at the bottom.",
		Choices:  []Choice{row("on", "On", "plugged plugged"), row("off", "Off", "open open")},
		conflict: "Plug or pull both jumpers of JP5 together.",
	})
	return &Board{
		ID: "ps30", Name: "PS 30",
		PowerOff: "Shut the PC down, and unplug it and any external motor supply, before you move a jumper.",
		Groups:   []Group{output, pciCard()},
	}
}

func twoPins(name string) part {
	return part{name: name, kind: bridge, positions: []string{"open", "plugged"}}
}

func threePins(name string, pin1 facing) part {
	return part{name: name, kind: threePin, positions: []string{"1-2", "2-3"}, facing: pin1}
}

func release() Setting {
	return Setting{
		Key: "release", Label: "Output-stage release", caption: "release", Factory: "always", places: jumpers("main.JP14"),
		Choices: []Choice{
			row("always", "Always", "plugged"),
			row("external", "By the input", "open").noting("With JP14 open, no motor is powered until the external release input gets 5 V."),
		},
	}
}

func outputStage() Group {
	const byMaker = "OWIS sets the motor type to order, and the manual says that it cannot be changed. Use this to check a module."
	g := Group{Name: "Output stage", Where: byName + " OWIS sets motor types and current limits to order."}
	var trimmers []part
	var limits []Setting
	for i, pair := range [][2]string{{"JP2", "JP10"}, {"JP6", "JP7"}, {"JP1", "JP9"}} {
		axis, one, other := i+1, "output."+pair[0], "output."+pair[1]
		g.parts = append(g.parts, threePins(one, fromTop), threePins(other, fromTop))
		g.Settings = append(g.Settings, Setting{
			Key: fmt.Sprint("motor", axis), Label: fmt.Sprint("Motor type, axis ", axis), caption: fmt.Sprint("motor ", axis),
			Fixed: true, places: jumpers(one, other),
			Choices:  []Choice{row("stepper", "Stepper", "1-2 1-2").noting(byMaker), row("dc", "DC servo", "2-3 2-3").noting(byMaker)},
			conflict: fmt.Sprintf("%s and %s on the output stage must be in the same position.", pair[0], pair[1]),
		})
		name := fmt.Sprint("output.P", axis)
		trimmers = append(trimmers, part{name: name, kind: trimmer, positions: []string{"left", "between", "right"}})
		limits = append(limits, Setting{
			Key: fmt.Sprint("limit", axis), Label: fmt.Sprint("DC current limit, axis ", axis), caption: fmt.Sprint("DC limit ", axis),
			places: jumpers(name), fromAmperes: dcLimit,
			Choices: []Choice{
				row("full", "2.4 A or 6.6 A", "left").
					warningOf(fmt.Sprintf("At its left stop P%d gives 2.4 A in current range 1, but 6.6 A in range 2, and only 3.5 A is allowed.", axis)),
				row("between", "Between", "between").
					noting("The limit rises anticlockwise. The manual gives no scale between the stops, so measure it."),
				row("zero", "0 A", "right").noting(noCurrent),
			},
		})
	}
	g.parts, g.Settings = slices.Concat(g.parts, trimmers), slices.Concat(g.Settings, limits)
	return g
}

func pciCard() Group {
	index := func(axis int, jumper string) Setting {
		return Setting{
			Key: fmt.Sprint("index", axis), Label: fmt.Sprint("Index polarity, axis ", axis), caption: fmt.Sprint("index ", axis),
			Factory: "normal", places: jumpers(jumper), Choices: []Choice{row("normal", "Normal", "1-2"), row("inverted", "Inverted", "2-3")},
		}
	}
	reserved := func(jumper string) Setting {
		return Setting{
			caption: "reserved", Factory: "open", Fixed: true, places: jumpers("main." + jumper), Choices: []Choice{row("open", "Left open", "open")},
			conflict: jumper + " on the PCI card is reserved; leave it open.",
		}
	}
	const oldPC = "Change it only for a very old mainboard."
	return Group{
		Name: "PCI card", crowded: true, Where: byName + " Which end of JP12 is position 1 is not known.",
		parts: []part{
			twoPins("main.JP1"), threePins("main.JP2", fromRight), threePins("main.JP3", fromLeft), twoPins("main.JP5"),
			threePins("main.JP6", fromTop), twoPins("main.JP7"), threePins("main.JP8", fromRight), twoPins("main.JP9"),
			threePins("main.JP10", fromRight), twoPins("main.JP11"), {name: "main.JP12", kind: selector, positions: []string{"1", "2", "3"}},
			threePins("main.JP13", fromLeft), twoPins("main.JP14"),
		},
		Settings: []Setting{release(), index(1, "main.JP6"), index(2, "main.JP8"), index(3, "main.JP10"), {
			Key: "supply-3v3", Label: "3.3 V supply", caption: "3.3 V supply", Factory: "external", places: jumpers("main.JP3"), Help: oldPC,
			Choices: []Choice{row("internal", "Internal", "1-2"), row("external", "External", "2-3")},
		}, {
			Key: "bridge", Label: "Voltage of the PCI-COM bridge", caption: "bridge", Factory: "auto", places: jumpers("main.JP12"), Help: oldPC,
			Choices: []Choice{row("5v", "5 V", "1"), row("auto", "Automatic", "2"), row("3.3v", "3.3 V", "3")},
		}, {
			Key: "flash", Label: "Flash memory", caption: "flash", Factory: "external", Fixed: true, places: jumpers("main.JP1"),
			Choices: []Choice{row("external", "External", "plugged"), row("internal", "Internal", "open")},
		}, {
			Key: "boot", Label: "Flash to boot from", caption: "boot flash", Factory: "external", Fixed: true, places: jumpers("main.JP2"),
			Choices: []Choice{row("external", "External", "1-2"), row("internal", "Internal", "2-3")},
		}, {
			Key: "eeprom", Label: "EEPROM", caption: "EEPROM", Factory: "on", Fixed: true, places: jumpers("main.JP11"),
			Choices: []Choice{row("on", "On", "open"), row("off", "Off", "plugged")},
		}, {
			Key: "pci", Label: "PCI bus clock", caption: "PCI clock", Factory: "33mhz", Fixed: true, places: jumpers("main.JP13"),
			Choices: []Choice{row("33mhz", "33 MHz", "1-2"), row("66mhz", "66 MHz", "2-3")},
		}},
		rules: []Setting{reserved("JP5"), reserved("JP7"), reserved("JP9")},
	}
}
