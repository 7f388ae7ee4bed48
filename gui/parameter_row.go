package gui

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"stagewright/device"
	"stagewright/paramset"
)

const editorWidth, rawWidth, markWidth = 390, 66, 124

// parameterRow is one parameter: its words, its editor, its raw value and its mark.
type parameterRow struct {
	w         *window
	parameter *device.Parameter
	sheet     *sheet
	scope     *scope
	object    fyne.CanvasObject

	tag, help, raw *text
	badge          *badge
	value          device.Raw // as it would be after the edits

	chips map[device.Raw]*tile // by choice, or by a mask's bit

	field    *entry // for numbers
	unit     *text
	pristine string // what the field shows when it isn't edited
	filling  bool   // the text is being set, not typed
}

func (w *window) newParameterRow(p *device.Parameter, of *sheet, s *scope) *parameterRow {
	r := &parameterRow{
		w: w, parameter: p, sheet: of, scope: s, tag: caption(""), help: caption("").wrapped(),
		raw: caption("").shortened(), badge: newBadge(), chips: map[device.Raw]*tile{},
	}
	words := column(0, labelAndTag(newText(p.Label), r.tag), r.help)
	r.object = row(gap, grow(words), fixed(editorWidth, row(gap, r.editor(), grow(r.raw))), fixed(markWidth, r.badge.content))
	return r
}

func (r *parameterRow) editor() fyne.CanvasObject {
	var chips []fyne.CanvasObject
	for _, choice := range r.parameter.Choices {
		r.chips[choice.Value] = r.w.chip(translate(choice.Label), func() { r.choose(choice.Value) })
		chips = append(chips, r.chips[choice.Value])
	}
	for i, name := range slices.Backward(r.parameter.Bits) { // negative end first, as on the stage
		bit := device.Raw(1) << (len(r.parameter.Bits) - 1 - i)
		r.chips[bit] = r.w.chip(name, func() { r.choose(r.value ^ bit) })
		r.chips[bit].label.sized(sizeSmall)
		chips = append(chips, r.chips[bit])
	}
	if len(chips) > 0 {
		return flowing(editorWidth-rawWidth, gapSmall-2, chips...)
	}
	r.field, r.unit = r.w.entry(""), newText("").in(inkMuted)
	r.field.OnChanged = func(string) {
		if typed := r.field.number(); !r.filling {
			r.edit(withUnit(typed, r.unit.content), typed != r.pristine)
		}
	}
	r.field.OnSubmitted = func(string) { r.w.unfocus() }
	return row(gapSmall+2, fixed(140, r.field), fixed(70, r.unit))
}

func (r *parameterRow) choose(value device.Raw) {
	r.edit(r.parameter.FormatRaw(value), value != r.scope.view.Values[r.parameter.Name])
}

// edit keeps only what differs: a value that is typed back as it was shown is never converted.
func (r *parameterRow) edit(text string, differs bool) {
	if delete(r.scope.edits, r.parameter.Name); differs {
		r.scope.edits[r.parameter.Name] = text
	}
	r.sheet.revision++
	r.w.update()
}

func (r *parameterRow) fill(preview paramset.View, problem string, motor device.Motor) {
	p := r.parameter
	reading := preview.Reading(p)
	typed, isEdited := r.scope.edits[p.Name]
	r.value = reading.Raw

	tags := []string{p.Name}
	if relevance := p.RelevanceFor(motor); relevance != device.Unstated {
		tags = append(tags, translate(string(relevance)))
	}
	if p.Role == device.Remembered {
		tags = append(tags, tr("sent, not readable"))
	}
	if p.Global {
		tags = append(tags, tr("all axes"))
	}
	r.tag.set(strings.Join(tags, "  ·  "))
	if problem != "" {
		r.help.setIn(sentence(problem), inkFault)
	} else {
		r.help.setIn(translate(p.Help), inkMuted)
	}
	if reading.RawText == reading.Text {
		r.raw.set("")
	} else {
		r.raw.set(tr("raw %s", rawText(reading)))
	}

	m := r.scope.marks[p.Name]
	if isEdited || reading.Raw != r.scope.view.Values[p.Name] {
		m = edited
	}
	r.badge.set(m, map[mark]string{edited: tr("Edited"), written: tr("Written"), saved: tr("Saved to FRAM")}[m])

	for value, chip := range r.chips {
		chip.choose(value == reading.Raw || len(p.Bits) > 0 && value&reading.Raw != 0)
	}
	if r.field == nil {
		return
	}
	r.unit.set(reading.Unit)
	r.filling = true
	switch {
	case !isEdited:
		r.pristine = reading.Number
		r.field.showNumber(r.pristine)
	case withUnit(r.field.number(), reading.Unit) != typed: // typed on another page, or in another unit
		r.field.showNumber(typed)
	}
	r.filling = false
}
