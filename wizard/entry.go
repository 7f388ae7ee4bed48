package wizard

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"strconv"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/internal/fault"
	"stagewright/internal/units"
	"stagewright/paramset"
)

// Identify reads the ID chip of the stage on an axis.
func Identify(ctx context.Context, controller device.Controller, axis device.Axis, known *catalog.Catalog) (catalog.Entry, error) {
	reader, can := controller.(device.ChipReader)
	if !can {
		return catalog.Entry{}, fault.Inputf("the %s cannot read a stage's ID chip; choose the stage from the catalog", controller.Model().Name())
	}
	text, err := reader.ReadChip(ctx, axis)
	if err != nil {
		return catalog.Entry{}, err
	}
	return known.FromChip(text)
}

// EntryOf makes a catalog entry of an axis of a snapshot or a file. Its figures count as one lab's settings.
func EntryOf(set *paramset.Set, axis device.Axis) (entry catalog.Entry, err error) {
	view, source := set.View(axis), "The settings of the "+set.Model.Name()
	if set.Serial != "" {
		source += fmt.Sprintf(" with serial number %s, %v", set.Serial, axis)
	}
	fitter, can := view.Model.(device.Fitter)
	stage := view.Stage
	if !can || stage == nil || view.Motor() == device.UnknownMotor {
		return entry, fault.Input(errors.New("the axis's stage or its motor is not known, so there is nothing to make an entry of; set the axis up first"))
	}
	d := fitter.Demand(view.Values, stage.ExactStepsPerUnit())
	// Raw values are rounded, so 2.5 mm/s comes back as 2.4999976, and 93 mm/s² as 92.99.
	number := func(value float64) string {
		if value == 0 {
			return ""
		}
		return units.Number(value)
	}
	texts := map[string]string{
		"kind": string(stage.Kind), "motor": string(d.Motor), "pitch": stage.Pitch.String(), "gear": stage.Gear.String(),
		"full_steps": strconv.FormatInt(stage.Steps, 10), "drive_current": number(d.Drive.Amount), "hold_current": number(d.Hold.Amount),
		"speed": number(d.Speed.Amount), "acceleration": number(units.Significant(d.Ramp.Amount, 3)), "travel": number(d.Travel.Amount),
		"top_speed": number(stage.TopSpeed),
	}
	if stage.Travel > 0 {
		texts["travel"] = units.Decimals(stage.Travel, 6)
	}
	if d.Motor != device.Stepper {
		texts["full_steps"], texts["poles"] = number(float64(d.FullSteps)), number(float64(d.Poles))
		if stage.Steps%4 == 0 {
			texts["encoder_lines"] = strconv.FormatInt(stage.Steps/4, 10)
		} else if stage.Kind == catalog.Linear {
			texts["scale_step"] = units.Decimals(1000/stage.StepsPerUnit(), 9)
		}
	}
	maps.Copy(texts, switchTexts(d))
	entry = catalog.Entry{Name: stage.Name, Source: source}
	for _, figure := range catalog.AllFigures() {
		if entry, err = entry.With(figure.Key, texts[figure.Key], catalog.Lab); err != nil {
			return entry, fmt.Errorf("%s: %w", source, err)
		}
	}
	return entry, nil
}

func switchTexts(d device.Demand) map[string]string {
	if d.Reference == device.NoEnd {
		return nil
	}
	texts := map[string]string{"switches": string(catalog.ReferenceOnly), "reference": "minstop", "switch_level": "high"}
	if d.Limits {
		texts["switches"] = string(catalog.TwoLimits)
	}
	if d.Reference == device.PositiveEnd {
		texts["reference"] = "maxstop"
	}
	if d.ActiveLow {
		texts["switch_level"] = "low"
	}
	return texts
}
