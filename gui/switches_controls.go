package gui

import (
	"errors"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"stagewright/device/dip"
)

// switchControl chooses the value of one setting: with chips, by typing, or both.
type switchControl struct {
	page    *switchesPage
	setting dip.Setting
	object  fyne.CanvasObject

	chips   []*tile // one for each choice, unless there are too many
	field   *entry  // nil if the chips suffice
	problem *text   // with what is typed
	value   string
	before  *dip.State // as it was when the typing began
	filling bool       // the field is being changed by the program
}

func (p *switchesPage) newControl(setting dip.Setting) *switchControl {
	const mostChips = 8
	w, c := p.w, &switchControl{page: p, setting: setting, problem: caption("").in(inkCaution).wrapped()}
	var inputs []fyne.CanvasObject
	if len(setting.Choices) <= mostChips {
		for _, choice := range setting.Choices {
			chip := w.chip(translate(choice.Label), func() { c.choose(choice.Value) })
			c.chips, inputs = append(c.chips, chip), append(inputs, chip)
		}
	}
	if c.chips == nil || setting.TakesAmperes() {
		c.field = w.entry("")
		if setting.TakesAmperes() {
			c.field.PlaceHolder = tr("Amperes")
		}
		c.field.OnChanged = func(string) { c.typed(c.field.number()) }
		c.field.OnSubmitted = func(string) { c.submitted() }
		inputs = append(inputs, fixed(switchFieldWidth, c.field))
	}
	if c.chips == nil {
		inputs = append(inputs,
			w.button("", func() { c.step(-1) }).with(theme.ContentRemoveIcon()),
			w.button("", func() { c.step(1) }).with(theme.ContentAddIcon()))
	}
	lines := append([]fyne.CanvasObject{row(gapSmall, grow(newText(translate(setting.Label)).wrapped()), caption(factoryWords(setting)))}, wrapInRows(inputs)...)
	lines = append(lines, c.problem)
	if setting.Help != "" {
		lines = append(lines, caption(translate(setting.Help)).wrapped())
	}
	c.object = column(gapSmall-2, lines...)
	return c
}

func factoryWords(setting dip.Setting) string {
	var words []string
	for _, choice := range setting.Choices {
		if choice.Value == setting.Factory {
			words = append(words, tr("factory: %s", translate(choice.Label)))
		}
	}
	if setting.Fixed {
		words = append(words, tr("do not change"))
	}
	return strings.Join(words, " · ")
}

// wrapInRows fills rows as wide as the card of settings.
func wrapInRows(objects []fyne.CanvasObject) (rows []fyne.CanvasObject) {
	var first int
	var used float32
	for i, object := range objects {
		width := object.MinSize().Width
		if c, isCell := object.(cell); isCell {
			width = c.fixed
		}
		if used+width > switchFormWidth-switchCardMargins && i > first {
			rows, first, used = append(rows, row(gapSmall-2, objects[first:i]...)), i, 0
		}
		used += width + gapSmall - 2
	}
	return append(rows, row(gapSmall-2, objects[first:]...))
}

func (c *switchControl) choose(value string) {
	if err := c.page.set(c.setting.Key, value, nil); err != nil {
		c.page.w.fail(err)
	}
}

// step goes to a neighbouring choice. From a forbidden position, up goes to the first and down to the last.
func (c *switchControl) step(by int) {
	choices := c.setting.Choices
	at := slices.IndexFunc(choices, func(choice dip.Choice) bool { return choice.Value == c.value })
	if at < 0 && by < 0 {
		at = len(choices)
	}
	c.choose(choices[min(max(at+by, 0), len(choices)-1)].Value)
}

func (c *switchControl) typed(value string) {
	if c.filling {
		return
	}
	// Each key starts from the same state, so that a refused "35" doesn't leave 3 A in the picture.
	p := c.page
	if c.before == nil {
		c.before = new(p.states[p.board])
	}
	p.states[p.board] = *c.before
	if value == "" {
		p.showState(c)
		return
	}
	if err := p.set(c.setting.Key, value, c); err != nil {
		p.showState(c)
		// The outer layers only repeat what is typed.
		for errors.Unwrap(err) != nil {
			err = errors.Unwrap(err)
		}
		c.problem.set(tr("Not taken: %s.", err))
		setVisible(c.problem, true)
	}
}

// submitted replaces a typed current with the one that the switches give.
func (c *switchControl) submitted() {
	if c.chips == nil && !c.problem.Visible() {
		c.page.w.unfocus()
		c.page.showState(nil)
	}
}

// show marks a choice, and leaves the field alone while it is typed in.
func (c *switchControl) show(choice dip.Choice, typing bool) {
	c.value = choice.Value
	for i, chip := range c.chips {
		chip.choose(c.setting.Choices[i].Value == choice.Value)
	}
	c.problem.Hide()
	if c.field == nil || typing {
		return
	}
	c.before = nil
	if c.chips != nil {
		choice.Label = ""
	}
	c.filling = true
	c.field.SetText(translate(choice.Label))
	c.filling = false
}
