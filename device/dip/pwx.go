package dip

// pwx follows the manual's section "Switch Settings". On both banks it is OFF that counts.
func pwx() *Board {
	const (
		step     = 0.0625 // amperes
		mostStep = 56     // 3.5 A
	)
	sw1, sw2 := newBank("SW1", 5, 4, 40), newBank("SW2", 1, 8, 32)
	currents := binary(6, "0")
	for n := range currents {
		currents[n] = currents[n].inAmperes(float64(n) * step)
		if n > mostStep {
			currents[n].warning = "This is more than the drive's 3.5 A. Choose a lower current."
		}
	}
	allowed := currents[:mostStep+1]
	return &Board{
		ID: "pwx", Name: "PWX",
		PowerOff: "Pull the AC plug before you move a switch. The 170 V supply takes 5 minutes to discharge.",
		Groups: []Group{{
			Name:  "Underside",
			Where: "Both banks are on the bottom of the box. A switch counts when it is OFF. The manual names no factory setting.",
			parts: []part{sw1, sw2},
			Settings: []Setting{{
				Key: "current", Label: "Phase current", caption: "current", standIn: "0", places: sw2.switches(1, 2, 3, 4, 5, 6),
				Help:    "Up to 3.5 A, in steps of about 62.5 mA.",
				Choices: allowed, forbidden: currents[mostStep+1:], fromAmperes: roundingDown(allowed),
			}, {
				Key: "motor", Label: "Current by motor", places: sw2.switches(1, 2, 3, 4, 5, 6),
				Choices: []Choice{
					row("PM-60", "PM-60", "0 1 0 1 1 1"),
					row("PM-90", "PM-90", "1 1 1 0 1 1"),
					row("PM-120", "PM-120", "0 0 1 0 1 1"),
					row("PM-140", "PM-140", "0 1 0 0 1 1"),
					row("PM-260", "PM-260", "1 0 0 1 0 1"),
					row("PM-380", "PM-380", "0 1 1 0 0 1"),
					row("PM-450", "PM-450", "1 0 0 0 0 1"),
					row("PM-1200", "PM-1200", "1 1 1 0 0 0"),
				},
			}, {
				Key: "address", Label: "Address", caption: "address", standIn: "0", places: sw1.switches(6, 7, 8),
				Help: "Each drive on a chain needs its own.", Choices: binary(3, "0"),
			}, {
				Key: "standby", Label: "Automatic standby", caption: "standby", standIn: "off", places: sw2.switches(8),
				Help:    "Halves the current 2 s after the motor stops.",
				Choices: []Choice{row("off", "Off", "1"), row("on", "On", "0")},
			}},
		}},
	}
}
