package doctor

// Cable is how a controller is wired to the computer, by its manual.
type Cable struct {
	Model string   `json:"model"` // its ID
	Name  string   `json:"name"`
	Facts []string `json:"facts"`
}

// Cables returns the cable of each controller.
func Cables() []Cable {
	return []Cable{
		{"ps35", "PS 35", []string{
			"USB: the controller appears as a serial port. Windows needs the driver that came with it.",
			"RS-232: a straight cable, not a null modem, with a 9-pin socket at both ends: pin 2 to 2, 3 to 3 and 5 to 5. In each socket, join 1, 4 and 6, and join 7 and 8.",
			"9600 baud from the factory; up to 115200.",
		}},
		{"ps30", "PS 30", []string{
			"The PCI card needs no cable: it appears as a serial port. Windows needs the driver that came with it.",
			"RS-232 is on the card's 10-pin header: RXD is pin 3, TXD pin 5, and ground pins 9 and 10. The manual names no cable for it.",
			"9600 baud from the factory; up to 115200.",
		}},
		{"sms60", "SMS 60", []string{
			"RS-232: a crossed cable (null modem). Pin 2 of the controller goes to pin 3 of the computer's 9-pin plug, 3 to 2, and 5 to 5. Join 7 and 8 at the controller.",
			"The DIP switches must select RS-232, not IEEE 488, and set the rate: 9600 baud from the factory.",
			"The display must show the main menu. In any other, the controller does not answer.",
		}},
		{"mx4q", "MA4Q/MD4Q", []string{
			"RS-232: a shielded cable of three wires, 15 m at most. 12c (TX) goes to pin 2 of the computer's 9-pin plug, 13c (RX) to pin 3, and 11c (0 V) to pin 5.",
			"A unit with the RS-422 or RS-485 option needs an adapter of that kind. Each unit on the line needs its own address.",
			"Always 9600 baud.",
		}},
		{"pwx", "PWX", []string{
			"RS-232: three wires. Terminal 21 (TX) goes to pin 2 of the computer's 9-pin plug, 22 (RX) to pin 3, and 23 (RS COM) to pin 5.",
			"In a chain, each TX feeds the next RX, and the last goes back to the computer. Each drive needs its own address, and its echo on.",
			"Always 9600 baud.",
		}},
	}
}
