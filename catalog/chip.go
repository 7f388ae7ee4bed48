package catalog

import (
	"fmt"
	"regexp"
	"strings"

	"stagewright/device"
	"stagewright/internal/textfile"
	"stagewright/internal/units"
)

// The fields of an OWIS ID chip, which stand between bars.
const (
	chipPart = iota
	chipType
	chipSerial
	_ // order
	chipPitch
	chipGear
	chipMovement // L, R or G, then MOTYPE
	chipMotor
	chipRated
	chipFullSteps
	chipLines
	chipScale // nm
	_         // the scale's period
	chipSwitches
	chipFields
)

var (
	chipForms    = map[string]Form{"L": LeadScrew, "R": Turntable, "G": Turntable}
	chipMotors   = map[string]device.Motor{"0": device.DC, "2": device.Stepper, "3": device.ClosedLoopStepper}
	chipCounts   = map[string]Switches{"0": NoSwitch, "1": ReferenceOnly, "2": TwoLimits, "4": FourLimits}
	movementCode = regexp.MustCompile(`^([A-Z]?)(.*)$`)
	switchCode   = regexp.MustCompile(`^(\d?)([CO][NP])?(\d?)`)
	// chipLevels gives the level of a pressed switch: an NPN one pulls low while it
	// conducts, a PNP one high, and a normally closed one conducts until it is pressed.
	chipLevels = map[string]string{"CN": "high", "ON": "low", "CP": "low", "OP": "high"}
	chipBrakes = map[string]string{"0": "no", "1": "yes"}
)

// FromChip reads the text of a stage's ID chip. What the chip doesn't hold comes from
// the catalog's entry of the same part number or name, if there is one.
func (c *Catalog) FromChip(text string) (Entry, error) {
	entry, err := parseChip(text)
	if err != nil {
		return Entry{}, fmt.Errorf("the stage's ID chip holds %q, which cannot be read: %w; choose the stage from the catalog, or type its figures in", textfile.OneLine(text), err)
	}
	for _, name := range []string{entry.PartNumber, entry.Name} {
		known, err := c.Find(name)
		if err != nil || known.Unit() != entry.Unit() || entry.Motor != "" && known.Motor != entry.Motor {
			continue
		}
		if known.Form == Elevation { // which the chip calls linear
			entry, _ = entry.With("kind", "", "")
		}
		entry.Source += "; the rest from the catalog: " + known.Source
		return entry.over(known), nil
	}
	return entry, nil
}

func parseChip(text string) (entry Entry, err error) {
	fields := strings.Split(text, "|")
	if len(fields) < chipFields {
		return entry, fmt.Errorf("it has %d fields, not %d", len(fields), chipFields)
	}
	for i, field := range fields {
		fields[i] = textfile.OneLine(strings.ToValidUTF8(field, "?"))
	}
	entry = Entry{
		Name: fields[chipType], PartNumber: fields[chipPart],
		Source: "The ID chip of the stage with serial number " + fields[chipSerial], Remark: "Motor " + fields[chipMotor],
	}
	movement := movementCode.FindStringSubmatch(strings.ToUpper(fields[chipMovement]))
	switches := switchCode.FindStringSubmatch(strings.ToUpper(fields[chipSwitches]))
	scale := fields[chipScale] + " nm"
	for _, figure := range [][2]string{
		{"kind", string(chipForms[movement[1]])}, {"motor", string(chipMotors[movement[2]])},
		{"pitch", fields[chipPitch]}, {"gear", fields[chipGear]}, {"rated_current", fields[chipRated]},
		{"full_steps", fields[chipFullSteps]}, {"encoder_lines", fields[chipLines]}, {"scale_step", scale},
		{"switches", string(chipCounts[switches[1]])}, {"switch_level", chipLevels[switches[2]]}, {"brake", chipBrakes[switches[3]]},
	} {
		// A chip has 0 for what the stage lacks.
		if amount, err := units.Parse(figure[1]); err == nil && amount.Value == 0 || figure[1] == " nm" {
			continue
		}
		if entry, err = entry.With(figure[0], figure[1], Maker); err != nil {
			return entry, err
		}
	}
	return entry, entry.Validate()
}
