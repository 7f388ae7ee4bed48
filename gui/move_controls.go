package gui

import (
	"context"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"stagewright/device"
	"stagewright/internal/units"
)

// moveControls is the row of cards that jog, step, go to and reference.
type moveControls struct {
	w      *window
	s      *session
	axis   *scope
	object fyne.CanvasObject

	back, forth *holdButton
	speedShare  float64 // of the axis's own speed
	speedLabel  *text
	jogKey      fyne.KeyName // the key that holds the jog

	step, target         *entry
	stepUnit, targetUnit *text
	unit                 string // that the two entries were typed in

	mode      device.ReferenceMode
	modeLabel *text
	movers    buttonGroup // enabled while the axis is ready and free
}

func (w *window) newMoveControls() *moveControls {
	c := &moveControls{
		w: w, s: w.session, axis: w.session.current(), speedShare: 0.5, speedLabel: caption(""),
		step: w.entry(""), target: w.entry(tr("Position")), stepUnit: caption(""), targetUnit: caption(""), modeLabel: caption("").wrapped(),
	}
	for _, mode := range c.s.Controller.Model().ReferenceModes() {
		if mode.Default {
			c.mode = mode
		}
	}
	c.back = w.holdButton(theme.MediaFastRewindIcon(), func() { c.jog(-1, "") }, w.letGo)
	c.forth = w.holdButton(theme.MediaFastForwardIcon(), func() { c.jog(1, "") }, w.letGo)
	speed := w.slider(-2, 0, 0.05, math.Log10(c.speedShare), func(decades float64) {
		c.speedShare = math.Pow(10, decades)
		c.update()
	})
	c.target.OnSubmitted = func(string) { w.unfocus(); c.goTo() }
	c.step.OnSubmitted = func(string) { w.unfocus() }
	box := func(name string, aside *text, controls, hint fyne.CanvasObject) fyne.CanvasObject {
		return card(column(gapSmall, row(gapSmall, grow(heading(name)), aside), controls, hint))
	}
	hint := func(content string) *text { return caption(content).wrapped() }
	c.object = sideBySide(gap-2,
		cell{CanvasObject: box(tr("Jog"), c.speedLabel, row(0, fixed(56, c.back), grow(speed), fixed(56, c.forth)),
			hint(tr("Hold a button, or the left or right arrow key"))), share: 1.45},
		grow(box(tr("Step"), c.stepUnit, row(gapSmall,
			c.mover("", func() { c.stepBy(-1) }).with(theme.ContentRemoveIcon()), grow(c.step), c.mover("", func() { c.stepBy(1) }).with(theme.ContentAddIcon())),
			hint(tr("Or Page Down and Page Up")))),
		grow(box(tr("Go to"), c.targetUnit, row(gapSmall, grow(c.target), c.mover(tr("Go"), c.goTo)), hint(tr("Type a position, then Enter")))),
		cell{CanvasObject: box(tr("Reference"), caption(""), row(gapSmall, grow(c.mover(tr("Reference"), c.reference)), w.button(tr("Mode…"), c.chooseMode)),
			c.modeLabel), share: 1.15})
	return c
}

func (c *moveControls) mover(label string, tapped func()) *button {
	return c.movers.add(c.w.button(label, tapped))
}

// speed is never above the axis's own, and a round number where it is below.
func (c *moveControls) speed() device.Speed {
	view := c.axis.view
	top := float64(view.Model.Bearings(view.Values).Speed)
	_, perUnit := view.Unit()
	return device.Speed(min(top, max(1, units.Significant(top*c.speedShare/perUnit, 2)*perUnit)))
}

func (c *moveControls) canMove() bool { return c.w.free() && c.axis.status.State == device.Ready }

// canJog also holds while a jog runs or ends, so that its button stays alive for the release and the next press.
func (c *moveControls) canJog() bool {
	return c.canMove() || c.s.jogging[c.axis.status.Axis]
}

func (c *moveControls) update() {
	view := c.axis.view
	if symbol, _ := view.Unit(); symbol != c.unit {
		c.unit = symbol
		c.stepUnit.set(unitWord(symbol))
		c.targetUnit.set(unitWord(symbol))
		c.target.SetText("")
		c.step.showNumber(map[string]string{string(units.Length): "0.1", string(units.Angle): "1", string(units.Counts): "1000"}[symbol])
	}
	c.speedLabel.set(view.SpeedText(c.speed()))
	c.modeLabel.set(tr("Mode %d: %s", c.mode.Number, translate(c.mode.Label)))
	c.movers.enable(c.canMove())
	for direction, b := range map[device.Speed]*holdButton{-1: c.back, 1: c.forth} {
		b.enable(c.canJog())
		if c.s.jog != nil && c.s.jog.speed*direction > 0 {
			b.relabel("", widget.HighImportance)
		} else {
			b.relabel("", widget.MediumImportance)
		}
	}
}

func (c *moveControls) jog(direction device.Speed, key fyne.KeyName) {
	if c.canJog() {
		c.jogKey = key
		c.w.hold(direction * c.speed())
	}
}

func (c *moveControls) keyDown(key fyne.KeyName) {
	switch key {
	case fyne.KeyLeft:
		c.jog(-1, key)
	case fyne.KeyRight:
		c.jog(1, key)
	case fyne.KeyPageDown:
		c.stepBy(-1)
	case fyne.KeyPageUp:
		c.stepBy(1)
	}
}

func (c *moveControls) keyUp(key fyne.KeyName) {
	if key == c.jogKey {
		c.w.letGo()
	}
}

// withUnit gives a bare number the unit that is shown beside its field.
func withUnit(typed, unit string) string {
	if amount, err := units.Parse(typed); err == nil && amount.Dimension == units.Bare && unit != "" {
		return typed + " " + unit
	}
	return typed
}

func (c *moveControls) stepBy(direction device.Counts) {
	c.moveWith(c.step, func(ctx context.Context, axis device.Axis, size device.Counts, watch func(device.Progress)) error {
		return c.s.Controller.MoveBy(ctx, axis, direction*max(size, -size), watch)
	})
}

func (c *moveControls) goTo() { c.moveWith(c.target, c.s.Controller.MoveTo) }

func (c *moveControls) moveWith(field *entry, move func(context.Context, device.Axis, device.Counts, func(device.Progress)) error) {
	if !c.canMove() {
		return
	}
	if field.Text == "" {
		c.w.native.Canvas().Focus(field)
		return
	}
	counts, err := c.axis.view.ParseDistance(withUnit(field.number(), c.unit))
	if err != nil {
		c.w.fail(err)
		return
	}
	c.w.act(func(ctx context.Context, axis device.Axis, watch func(device.Progress)) error {
		return move(ctx, axis, counts, watch)
	}, nil)
}

func (c *moveControls) reference() {
	var homing device.Homing
	mode := c.mode.Number
	c.w.act(func(ctx context.Context, axis device.Axis, watch func(device.Progress)) (err error) {
		homing, err = c.s.Controller.Reference(ctx, axis, mode, watch)
		return err
	}, func() {
		if homing.Travel == 0 {
			return
		}
		view := c.axis.view
		message := tr("The travel measures %s.", view.PositionText(homing.Travel))
		if view.Stage == nil {
			c.w.tell(toneInfo, message)
			return
		}
		stage := *view.Stage
		_, perUnit := view.Unit()
		stage.Travel = float64(homing.Travel) / perUnit
		c.w.tell(toneInfo, message, c.w.button(tr("Remember it"), func() { c.w.setStage(c.axis.status.Axis, stage) }))
	})
}

func (c *moveControls) chooseMode() {
	w := c.w
	var rows []fyne.CanvasObject
	for _, mode := range c.s.Controller.Model().ReferenceModes() {
		name := newText(translate(mode.Label)).bold()
		t := w.tile(padded(gap, gapSmall+1, row(gap, fixed(56, caption(tr("Mode %d", mode.Number))), grow(column(0, name, caption(translate(mode.Help)).wrapped())))), func() {
			c.mode = mode
			w.closePanel()
		})
		t.label = name
		t.choose(mode == c.mode)
		rows = append(rows, t)
	}
	w.open(w.newPanel(tr("Reference mode"), tr("A reference run finds a fixed point of the stage, so that a position means the same every day. Choosing a mode moves nothing."),
		scrollingCard(column(2, rows...)), w.button(tr("Cancel"), w.closePanel)))
}
