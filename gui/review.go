package gui

import (
	"cmp"
	"context"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"stagewright/device"
	"stagewright/paramset"
)

// planAndReview makes a plan off the UI thread, and shows it.
func (w *window) planAndReview(name string, makePlan func(context.Context, paramset.Progress) (*paramset.Plan, error)) {
	w.start(tr("Comparing with the controller"), func(ctx context.Context, progress paramset.Progress) (func(), error) {
		plan, err := makePlan(ctx, progress)
		if err != nil {
			return nil, err
		}
		return func() { w.review(name, plan, func() {}) }, nil
	})
}

// review shows a plan, old beside new. done runs after all of it has been written.
func (w *window) review(name string, plan *paramset.Plan, done func()) {
	write := w.button(plural(plan.Writes(), "Write 1 value", "Write %d values"), func() { w.apply(plan, false, done) }).primary()
	writeAndSave := w.button(tr("Write and save to FRAM"), func() { w.apply(plan, true, done) })
	explanation := tr("Nothing has been written yet. A backup is taken first, and each value is read back.")
	_, hasFRAM := w.session.Controller.(device.FRAM)
	refused := plan.Err() != nil
	switch {
	case refused:
		explanation = tr("This cannot be written, for the reasons beside it. Nothing has been changed.")
	case plan.Empty() && !plan.LeavesLine():
		done()
		w.session.revision++
		w.closePanel()
		w.tell(toneDone, tr("The controller holds these values already. Nothing was written."))
		return
	case plan.Writes() == 0:
		write.Text = tr("Change the stage")
	case plan.Writes() == len(plan.Parts[0].Sequences):
		write.Text = plural(plan.Writes(), "Write 1 sequence", "Write %d sequences")
	}
	line := w.button(tr("Include the line's settings"), func() { w.review(name, plan.WithLine(), done) })
	setVisible(line, plan.LeavesLine() && !refused)
	setVisible(write, !plan.Empty() || refused)
	p := w.newPanel(name, explanation, partsView(plan.Parts), line, w.button(tr("Cancel"), w.closePanel), writeAndSave, write)
	p.refresh = func() {
		write.enable(!refused && w.idle())
		writeAndSave.enable(!refused && w.idle())
		setVisible(writeAndSave, hasFRAM && write.Visible())
	}
	w.open(p)
}

// partsView shows the changes, and beside them what there is to say.
func partsView(parts []paramset.Part) fyne.CanvasObject {
	var changes []fyne.CanvasObject
	for _, part := range parts {
		changes = append(changes, changesView(part))
		if len(part.Carried) > 0 {
			changes = append(changes, carriedView(part.Carried))
		}
	}
	return besideRemarks(scrollingCard(column(gapLarge, changes...)), parts)
}

func besideRemarks(table fyne.CanvasObject, parts []paramset.Part) fyne.CanvasObject {
	remarks := remarksView(parts)
	if len(remarks) == 0 {
		return table
	}
	return sideBySide(gap, grow(table), fixed(330, container.NewVScroll(column(gapSmall, remarks...))))
}

func remarksView(parts []paramset.Part) (remarks []fyne.CanvasObject) {
	for _, severity := range []device.Severity{device.Refusal, device.Warning, device.Note} {
		for _, part := range parts {
			for _, finding := range part.Findings {
				if finding.Severity != severity {
					continue
				}
				message := sentence(finding.Text)
				if len(parts) > 1 {
					message = axisName(part.Axis) + ": " + message
				}
				remarks = append(remarks, smallCallout(severityTones[severity], message))
			}
		}
	}
	return remarks
}

func changesView(part paramset.Part) fyne.CanvasObject {
	lines := []fyne.CanvasObject{sectionHead(part.Axis, part.After, part.NewStage)}
	for _, change := range part.Sequences {
		lines = append(lines, rule(), padded(0, 2, column(gapSmall-2, newText(tr("Sequence %d", change.Number)),
			row(gap, fixed(40, caption(tr("Old"))), grow(sequenceView(change.Old).in(inkMuted))),
			row(gap, fixed(40, caption(tr("New"))), grow(sequenceView(change.New).bold())))))
	}
	if len(part.Changes) == 0 && len(part.Carried)+len(part.Sequences) > 0 {
		return column(gapSmall-1, lines...)
	}
	if len(part.Changes) == 0 {
		return column(gapSmall, append(lines, paragraph(tr("No value changes.")))...)
	}
	lines = append(lines, row(gap, spring(), fixed(valueWidth, caption(tr("Old"))), fixed(valueWidth, caption(tr("New")))))
	for _, change := range part.Changes {
		note := ""
		if change.Implied {
			note = tr("stays %s", change.New.RawText)
		}
		lines = append(lines, rule(), row(gap, grow(parameterName(change.New.Parameter)),
			fixed(valueWidth, valueView(change.Old, newText("").in(inkMuted), "")), fixed(valueWidth, valueView(change.New, newText("").bold(), note))))
	}
	return column(gapSmall-1, lines...)
}

func sequenceView(commands string) *text { return verbatim(cmp.Or(commands, tr("Empty"))).wrapped() }

// carriedView lists what became of another model's values.
func carriedView(carried []paramset.Carried) fyne.CanvasObject {
	fates := map[device.Fate]*text{
		device.Limited: newText(tr("Limited")).in(inkCaution), device.Converted: newText(tr("Converted")).in(inkAccent),
		device.Dropped: newText(tr("Dropped")).in(inkCaution), device.Kept: newText(tr("Kept")).in(inkGood),
	}
	var lines []fyne.CanvasObject
	for _, group := range paramset.GroupCarried(carried) {
		first := group[0]
		if head := fates[first.Fate]; head != nil {
			lines, fates[first.Fate] = append(lines, padded(0, 2, head.bold())), nil
		}
		var names []string
		for _, c := range group {
			names = append(names, c.Name)
		}
		var line fyne.CanvasObject = newText(strings.Join(names, ", ")).sized(sizeBody - 1).wrapped()
		if first.Fate == device.Limited || first.Fate == device.Converted {
			line = row(gap, grow(parameterName(cmp.Or(first.To, first.From).Parameter)),
				fixed(valueWidth, optionalValue(first.From, newText("").in(inkMuted))), fixed(valueWidth, optionalValue(first.To, newText("").bold())))
		}
		lines = append(lines, rule(), column(0, line, caption(first.Reason).wrapped()))
	}
	return column(gapSmall-1, lines...)
}

const valueWidth = 170

// sectionHead names an axis and sums it up.
func sectionHead(axis device.Axis, view paramset.View, withStage bool) fyne.CanvasObject {
	if axis == device.Global {
		return heading(tr("The controller's own settings"))
	}
	lines := []fyne.CanvasObject{heading(axisName(axis) + ": " + view.Summary()).wrapped()}
	if withStage && view.Stage == nil {
		lines = append(lines, caption(tr("Its stage is forgotten, since it had none then.")))
	} else if withStage {
		lines = append(lines, caption(tr("Stage: %v", view.Stage)).wrapped())
	}
	return column(2, lines...)
}

// parameterName puts the plain words first, and the command in small print.
func parameterName(p *device.Parameter) fyne.CanvasObject {
	return labelAndTag(newText(p.Label), caption(p.Name))
}

// valueView shows the physical value in the given style, and the raw one or a note beside it.
func valueView(r paramset.Reading, style *text, note string) fyne.CanvasObject {
	style.content = r.Text
	if note == "" && r.RawText != r.Text && (r.Unit == "" || r.Number != r.RawText) {
		note = rawText(r)
	}
	if len(r.Parameter.Choices) > 0 && len(style.shown()) > 14 { // it fills the column, and the raw value adds little
		note = ""
	}
	return labelAndTag(style, caption(note))
}

// rawText gives a current its raw unit, the percent of the range.
func rawText(r paramset.Reading) string {
	if r.Parameter.Quantity == device.PhaseCurrent {
		return r.RawText + " %"
	}
	return r.RawText
}
