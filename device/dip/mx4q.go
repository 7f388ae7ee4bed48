package dip

// mx4q follows sections 4.9, 7.1.2 and 7.2 of the manual.
func mx4q() *Board {
	s := newBank("S", 1, 8, 64)
	link := func(name string) part { return part{name: name, kind: bridge, positions: []string{"open", "closed"}} }
	return &Board{
		ID: "mx4q", Name: "MA4Q/MD4Q",
		PowerOff: "Switch the supply off first. The address and S8 are read only when the controller starts.",
		Groups: []Group{{
			Name:  "DIP switches",
			Where: "ON is towards the middle of the circuit board, OFF towards its edge. The manual names no factory setting.",
			parts: []part{s},
			Settings: []Setting{{
				Key: "address", Label: "Bus address", caption: "address", standIn: "0", places: s.switches(1, 2, 3),
				Help: "Each unit on a line needs its own. Unit 0 listens from the start, without being addressed.", Choices: binary(3, "1"),
			}, {
				Key: "outputs", Label: "Digital outputs", caption: "outputs", standIn: "status", places: s.switches(7),
				Help:    "They show the controller's status, or what the command O sets.",
				Choices: []Choice{row("status", "Status", "0"), row("commanded", "Commanded", "1")},
			}, {
				Key: "macro", Label: "Macro mode", caption: "macro", standIn: "off", places: s.switches(8),
				Help: "Runs the installed macro: the PLC interface, or a customer's software.",
				Choices: []Choice{
					row("off", "Off", "0"),
					row("on", "On", "1").noting("With the PLC macro the digital inputs are a parallel port, and no longer Run, Manual Mode and so on."),
				},
			}},
			rules: []Setting{{
				caption: "reserved", standIn: "off", places: s.switches(4), Choices: []Choice{row("off", "OFF", "0")},
				conflict: "S4 is reserved for a fourth address bit; leave it OFF.",
			}},
		}, {
			Name:  "Jumpers",
			Where: "The manual tells what these three connect and their usual state, which is marked as the factory's. It shows neither their place nor their shape.",
			parts: []part{link("J1"), link("J10"), link("J13")},
			Settings: []Setting{{
				Key: "chassis", Label: "Chassis ground (pins 32a, 32c)", caption: "chassis", Factory: "separate", places: jumpers("J1"),
				Choices: []Choice{row("separate", "Separate", "open"), row("joined", "Joined to 0 V", "closed")},
			}, {
				Key: "encoder-supply", Label: "Encoder supply (pins 10a, 10c)", caption: "encoder supply", Factory: "internal", places: jumpers("J10"),
				Choices: []Choice{row("internal", "Internal 5 V", "closed"), row("external", "External", "open")},
			}, {
				Key: "input-ground", Label: "Return of the digital inputs (F0V)", caption: "input return", Factory: "joined", places: jumpers("J13"),
				Choices: []Choice{
					row("joined", "Joined to 0 V", "closed"),
					row("floating", "Floating", "open").noting("With J13 open, wire the return of the digital inputs to pin 15a yourself."),
				},
			}},
		}},
	}
}
