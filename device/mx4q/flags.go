package mx4q

import "stagewright/device"

// The manual's bit diagrams are lost. These places follow from the order of its lists and from its examples.

// The bits of E.
const (
	commandError device.Raw = 1 << iota
	followingError
	targetError
	limitError
	restarted
	memoryLost
	outputError
	stopInput

	refusals         = commandError | targetError
	clearedByReading = refusals | restarted | memoryLost
)

// The bits of S. Two flags have one of two places each.
const (
	anyError     device.Raw = 0x03
	inPosition   device.Raw = 0x04
	unreferenced device.Raw = 0x18
	noTorque     device.Raw = 0x80
)

// The bits of F that are no settings.
const (
	negativeBlocked device.Raw = 0x0010
	positiveBlocked device.Raw = 0x0020
	jumpMode        device.Raw = 0x0100
	otherMode       device.Raw = 0x0600 // M2 or M3
	negativeFactor  device.Raw = 0x8000 // KVSgn, or unused

	bothBlocked = negativeBlocked | positiveBlocked
)

// preReference is that input's bit of DII.
const preReference device.Raw = 0x02

// blockAhead returns the flag that blocks a direction.
func blockAhead(direction device.Counts) device.Raw {
	if direction < 0 {
		return negativeBlocked
	}
	return positiveBlocked
}
