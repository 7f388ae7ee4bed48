package mx4q

import (
	"context"
	"fmt"

	"stagewright/device"
	"stagewright/device/internal/line"
)

// flagText names the bits of a mask, of which any may be set.
type flagText struct {
	mask device.Raw
	text string
}

func textsOf(flags device.Raw, texts []flagText) (set []string) {
	for _, t := range texts {
		if flags&t.mask != 0 {
			set = append(set, t.text)
		}
	}
	return set
}

var (
	// keptTexts explains the flags that reading E has cleared.
	keptTexts = []flagText{
		{memoryLost, memoryLostText},
		{restarted, "The controller has restarted, and its position with it."},
		{targetError, "An earlier target was beyond a software limit."},
		{commandError, "An earlier command was refused."},
	}
	lastingTexts = []flagText{
		{stopInput, "The Stop input is active."},
		{outputError, "The output stage reports overvoltage, overheating or a short circuit."},
		{limitError, "A limit switch is active."},
		{followingError, "The motor lags by more than XDD allows."},
	}
	blockTexts = []flagText{{negativeBlocked, "The negative direction is blocked."}, {positiveBlocked, "The positive direction is blocked."}}
)

// modeTexts tells what may move the axis without a command, and what it waits for.
func (d *driver) modeTexts(axis device.Axis, now sight) (texts []string) {
	switch {
	case now.f&velocityMode != 0:
		texts = append(texts, "It is in velocity mode.")
	case now.f&jumpMode != 0 && now.f&otherMode != 0:
		texts = append(texts, "Each Go starts a jump, or lengthens it.")
	case now.f&jumpMode != 0:
		texts = append(texts, "Each Go starts a jump.")
	}
	if text := d.wheelText(axis, now); text != "" {
		texts = append(texts, text)
	}
	switch {
	case now.startsAtTrigger():
		texts = append(texts, "The trigger is armed, and starts a motion.")
	case now.s&triggerPassed == 0:
		texts = append(texts, "The trigger is armed.")
	case now.s&captured != 0:
		texts = append(texts, "A position has been captured.")
	}
	return texts
}

func (c call) explainFlags(ctx context.Context) (p device.Performance, err error) {
	var now sight
	var inputs device.Raw
	err = c.talk(ctx, line.Normal, c.axis, func(u *unit) {
		now = u.look()
		now.coupled, inputs = u.ask("K") != 0, u.ask("I0")
	})
	if err != nil {
		return p, err
	}
	say := func(sentences ...string) { p.Sentences = append(p.Sentences, sentences...) }
	either := func(holds bool, yes, no string) { say(map[bool]string{true: yes, false: no}[holds]) }
	flags := now.e | c.notes.flags(c.axis)
	if say(append(textsOf(flags, lastingTexts), textsOf(flags, keptTexts)...)...); flags == 0 {
		say("There is no error.")
	}
	either(now.powered(), "The motor has torque.", "The motor is off.")
	either(now.inPosition(), "It is in position.", "It is not in position.")
	either(c.referenced(c.axis, now), "The axis is referenced.", "The axis is not referenced.")
	say(textsOf(now.f, blockTexts)...)
	say(textsOf(inputs^runInput, []flagText{{runInput, "The Run input is passive."}, {manualInput, "The Manual Mode input is active."}})...)
	say(c.modeTexts(c.axis, now)...)
	say(fmt.Sprintf("The flags are S%02X, E%02X and F%04X.", now.s, flags, now.f))
	c.notes.drop(c.axis, flags&clearedByReading)
	return p, nil
}
