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
	anyError      device.Raw = 0x03
	inPosition    device.Raw = 0x04
	unreferenced  device.Raw = 0x18
	captured      device.Raw = 0x20
	triggerPassed device.Raw = 0x40 // or not armed
	noTorque      device.Raw = 0x80
)

// The bits of F that the driver acts on.
const (
	negativeBlocked device.Raw = 0x0010
	positiveBlocked device.Raw = 0x0020
	autoStart       device.Raw = 0x0080 // AXEQ
	jumpMode        device.Raw = 0x0100
	velocityMode    device.Raw = 0x0200 // likely; only words rest on it
	otherMode       device.Raw = 0x0600 // M2 or M3
	negativeFactor  device.Raw = 0x8000 // KVSgn, or unused

	bothBlocked = negativeBlocked | positiveBlocked
)

// Two bits of I0.
const runInput, manualInput device.Raw = 0x01, 0x02

// preReference is that input's bit of DII.
const preReference device.Raw = 0x02

// blockAhead returns the flag that blocks a direction.
func blockAhead(direction device.Counts) device.Raw {
	if direction < 0 {
		return negativeBlocked
	}
	return positiveBlocked
}
