package gui

import (
	"cmp"

	"fyne.io/fyne/v2"

	"stagewright/catalog"
	"stagewright/device"
)

var severityTones = map[device.Severity]tone{device.Refusal: toneFault, device.Warning: toneCaution, device.Note: toneInfo}

func originName(origin catalog.Origin) string {
	return translate(map[catalog.Origin]string{catalog.Maker: "the maker's", catalog.Lab: "one lab's", catalog.User: "typed in"}[origin])
}

// entryHead names an entry, draws it, and gives the verdict on it, which may be nil.
func entryHead(e catalog.Entry, verdict *device.Finding) fyne.CanvasObject {
	fact := func(label, value string) fyne.CanvasObject {
		shown := newText(value).bold()
		if value == "" {
			shown = newText(tr("Missing")).in(inkMuted)
		}
		return grow(column(0, caption(label), shown.shortened()))
	}
	lines := []fyne.CanvasObject{
		row(gap, grow(title(cmp.Or(e.Name, tr("Unnamed stage"))).untranslated().shortened()), caption(e.PartNumber).untranslated()),
		newEntryDrawing(e),
	}
	if e.Form != catalog.BareMotor {
		travel := ""
		for _, figure := range e.Figures() {
			if figure.Key == "travel" {
				travel = figure.Shown(e)
			}
		}
		lines = append(lines, row(gap, fact(tr("Travel"), travel), fact(tr("Resolution"), e.Resolution())))
	}
	if verdict != nil {
		look := severityTones[verdict.Severity]
		if verdict.Severity == device.Note {
			look = toneDone
		}
		lines = append(lines, smallCallout(look, sentence(verdict.Text)))
	}
	return column(gapSmall+2, lines...)
}

// entryDetail shows all that is known of an entry, and what is not.
func entryDetail(e catalog.Entry, verdict *device.Finding) fyne.CanvasObject {
	var cells []fyne.CanvasObject
	for _, figure := range e.Figures() {
		value := newText(translate(figure.Shown(e))).sized(sizeBody - 1)
		if value.content == "" {
			value.setIn(tr("Missing"), inkMuted)
		}
		cells = append(cells, row(gapSmall, fixed(134, caption(translate(figure.Label))), grow(value.wrapped()), caption(originName(e.Origin(figure.Key)))))
	}
	half := (len(cells) + 1) / 2
	lines := []fyne.CanvasObject{
		entryHead(e, verdict),
		sideBySide(gapLarge, grow(column(3, cells[:half]...)), rule(), grow(column(3, cells[half:]...))),
		rule(),
	}
	for _, note := range [][2]string{{tr("Source"), e.Source}, {tr("Remark"), e.Remark}, {tr("File"), e.Path}} {
		if note[1] != "" {
			lines = append(lines, caption(note[0]+": "+note[1]).wrapped())
		}
	}
	return scrollingCard(column(gapSmall+2, lines...))
}
