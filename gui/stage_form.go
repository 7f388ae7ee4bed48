package gui

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/internal/units"
	"stagewright/paramset"
)

// stageForm describes an axis's mechanics by hand.
func (w *window) stageForm(known *catalog.Stage, remark string, chosen func(catalog.Stage)) fyne.CanvasObject {
	name, pitch, gear, steps, travel := w.entry(tr("As on its label")), w.entry(""), w.entry(""), w.entry(""), w.entry(tr("Not known"))
	kinds, kind := []catalog.Kind{catalog.Linear, catalog.Rotary}, catalog.Linear
	if stage := known; stage != nil {
		kind = stage.Kind
		name.SetText(stage.Name)
		pitch.showNumber(stage.Pitch.String())
		gear.showNumber(stage.Gear.String())
		steps.SetText(strconv.FormatInt(stage.Steps, 10))
		if stage.Travel > 0 {
			travel.showNumber(units.Decimals(stage.Travel, 6))
		}
	}
	use := w.button(tr("Use this stage"), func() {
		stage, err := parseStageForm(kind, name.Text, pitch.number(), gear.number(), steps.number(), travel.number())
		if err != nil {
			w.fail(err)
			return
		}
		if known != nil && known.Kind == kind {
			stage.TopSpeed = known.TopSpeed
		}
		chosen(stage)
	}).primary()
	line := func(label, help string, control fyne.CanvasObject) fyne.CanvasObject {
		return column(gapSmall, row(gap, grow(column(0, newText(label), caption(help).wrapped())), fixed(260, control)), rule())
	}
	return scrollingCard(column(gapSmall,
		line(tr("Name"), tr("Shown in the list of axes, and kept in exports."), name),
		line(tr("Kind"), tr("Decides between millimetres and degrees."),
			w.oneOf([]string{tr("Linear"), tr("Rotary")}, slices.Index(kinds, kind), func(i int) { kind = kinds[i] })),
		line(tr("Pitch"), tr("Millimetres in one turn of the spindle. For a turntable, 360."), pitch),
		line(tr("Gear ratio"), tr("Motor turns in one such turn: 1 for a direct drive. A fraction such as 7817/103 stays exact."), gear),
		line(tr("Steps per motor turn"), tr("Full steps of an open-loop stepper, often 200. With an encoder, its lines times four."), steps),
		line(tr("Travel"), tr("In millimetres or degrees, for the drawing. Reference modes 6 and 7 measure it."), travel),
		row(gap, grow(paragraph(remark)), use)))
}

func parseStageForm(kind catalog.Kind, name, pitch, gear, steps, travel string) (catalog.Stage, error) {
	stage := catalog.Stage{Name: strings.TrimSpace(name), Kind: kind}
	var problems []error
	check := func(label string, err error) {
		if err != nil {
			problems = append(problems, fmt.Errorf("%s: %w", label, err))
		}
	}
	number := func(label, text string) catalog.Fraction {
		fraction, err := catalog.ParseFraction(strings.TrimSuffix(strings.TrimSpace(text), stage.Unit()))
		check(label, err)
		return fraction
	}
	stage.Pitch, stage.Gear = number(tr("Pitch"), pitch), number(tr("Gear ratio"), gear)
	var err error
	stage.Steps, err = units.ParseWhole(steps)
	check(tr("Steps per motor turn"), err)
	if strings.TrimSpace(travel) != "" {
		stage.Travel = number(tr("Travel"), travel).Float()
	}
	return stage, errors.Join(problems...)
}

func (w *window) setStage(axis device.Axis, stage catalog.Stage) {
	s := w.session
	w.start(tr("Remembering the stage"), func(context.Context, paramset.Progress) (func(), error) {
		if err := s.SetStage(axis, stage); err != nil {
			return nil, err
		}
		return func() {
			s.scopes[axis].view.Stage = &stage
			s.revision++
			w.tell(toneDone, tr("Axis %d now has the stage %v.", axis, stage))
		}, nil
	})
}
