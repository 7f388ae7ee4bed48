package pwx

import (
	"fmt"
	"maps"
	"slices"

	"stagewright/device"
	"stagewright/device/internal/drive"
)

// outlook is what a sequence may do, with those that it leads to. Every IF counts both ways.
type outlook struct {
	moves, tests, circles, runsOn, waits, pauses bool

	ignored device.Raw // the limits that an LD disables
	unknown []int      // sequences that it leads to, and that could not be read
	orders  []order    // all that can be reached
}

// course is the state in which a sequence is entered.
type course struct {
	number     int
	continuous bool // the mode is MC
	halts      bool // the last change of speed before the next G is CV0
	running    bool // a continuous move is under way
}

func outlookOf(held device.Sequences, number int) *outlook {
	o := &outlook{}
	o.follow(held, course{number: number}, map[int]bool{}, map[course]bool{})
	return o
}

func (o *outlook) follow(held device.Sequences, c course, above map[int]bool, seen map[course]bool) {
	text, known := held[c.number]
	if o.circles = o.circles || above[c.number]; above[c.number] || seen[c] {
		return
	}
	if seen[c] = true; !known && !slices.Contains(o.unknown, c.number) {
		o.unknown = append(o.unknown, c.number)
	}
	above = maps.Clone(above)
	above[c.number] = true
	list := orders(text)
	for i, next := range list {
		if _, err := next.explain(); err != nil && !next.is("GH", "CV") { // the manual has higher figures for these two
			continue
		}
		o.note(next, &c)
		if next.is("XR") {
			// The manual calls it both a jump and a call, so what follows it counts too.
			onward := c
			onward.number = int(next.value())
			if o.follow(held, onward, above, seen); i == len(list)-1 {
				return
			}
		}
	}
	o.runsOn = o.runsOn || c.running
}

func (o *outlook) note(next order, c *course) {
	switch o.orders = append(o.orders, next); next.name {
	case "MC", "MPI", "MPA":
		c.continuous = next.is("MC")
	case "CV":
		c.halts = next.value() == 0
		c.running = c.running && !c.halts
	case "G":
		o.moves, c.running, c.halts = true, c.running || c.continuous && !c.halts, false
	case "S", "K":
		c.running = false
	case "GH":
		o.moves = true
	case "TEST":
		o.moves, o.tests = true, true
	case "LD":
		o.ignored |= device.Raw(next.value())
	case "TR", "CTR":
		o.waits = true
	case "PS":
		o.pauses = true
	}
}

func (o *outlook) has(names ...string) bool {
	return slices.ContainsFunc(o.orders, func(next order) bool { return next.is(names...) })
}

// dangers names what can run a stage into its end, in sentences that start with the subject.
func (o *outlook) dangers(subject string) (found drive.Findings) {
	if o.tests {
		found.Add(device.Warning, "", "%s runs TEST, which turns the motor without end and ignores the limit switches.", subject)
	}
	if o.ignored != 0 {
		found.Add(device.Warning, "", "%s ignores %s (LD), so the stage can run into its end.", subject, limitNames[o.ignored])
	}
	if o.circles {
		found.Add(device.Warning, "", "%s leads back to itself or in a circle (XR), so it may run until it is stopped.", subject)
	}
	if o.runsOn {
		found.Add(device.Warning, "", "%s leaves the motor running (MC without CV0) until it is stopped or meets a limit.", subject)
	}
	for _, number := range o.unknown {
		found.Add(device.Warning, "", "What sequence %d holds is not known.", number)
	}
	return found
}

func (model) CheckRun(held device.Sequences, number int) []device.Finding {
	o, subject := outlookOf(held, number), fmt.Sprintf("Sequence %d", number)
	found := o.dangers(subject)
	if o.waits {
		found.Add(device.Note, "", "%s waits for a trigger input, and goes on without notice when that comes.", subject)
	}
	if o.pauses {
		found.Add(device.Note, "", "%s pauses (PS) until the drive gets C.", subject)
	}
	if o.has("PZ", "GH", "SZ") {
		found.Add(device.Note, "", "%s sets the zero or the resolution, so the axis no longer counts as referenced.", subject)
	}
	return found
}

// powerUpNumber returns the sequence that runs at power-up, as far as can be told: XP cannot be read.
func powerUpNumber(v device.Values) (number int, chosen bool) {
	if value, has := v["XP"]; has && value >= 0 && value <= noSequence {
		return int(value), true
	}
	return factorySequence, false
}

func (model) CheckPowerUp(held device.Sequences, v device.Values) []device.Finding {
	number, chosen := powerUpNumber(v)
	if number == int(noSequence) {
		return nil
	}
	o, subject := outlookOf(held, number), fmt.Sprintf("At every power-up, sequence %d", number)
	if !chosen {
		subject = fmt.Sprintf("If the factory's power-up choice still holds, sequence %d", number)
	}
	var found drive.Findings
	if o.moves && !o.tests {
		found.Add(device.Warning, "XP", "%s moves the motor as soon as the drive is switched on.", subject)
	}
	return append(found, o.dangers(subject)...)
}
