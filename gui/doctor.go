package gui

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"stagewright/internal/doctor"
	"stagewright/internal/locale"
)

// showDoctor covers the page with what may stand between the user and a controller. It opens no port.
func (w *window) showDoctor() {
	named := strings.TrimSpace(w.connectPage.port.Text)
	found := newSlot()
	look := func() {
		found.put(card(paragraph(tr("Looking at the ports…"))))
		w.quietly(func() func() {
			report := doctor.Examine(named)
			return func() { found.put(w.doctorReport(report)) }
		})
	}
	w.open(w.newPanel(tr("Help with connecting"),
		tr("What this computer tells of its ports, and the cable that each controller needs. No port is opened for this."),
		sideBySide(gapLarge, grow(found.Container), fixed(440, cableCard())),
		w.button(tr("Look again"), look).with(theme.ViewRefreshIcon()), w.button(tr("Close"), w.closePanel).primary()))
	look()
}

func (w *window) doctorReport(report doctor.Report) fyne.CanvasObject {
	var parts []fyne.CanvasObject
	for _, port := range report.Ports {
		names := []fyne.CanvasObject{heading(port.Name).untranslated().wrapped()}
		for _, name := range []string{port.Description, port.Alias} {
			if name != "" {
				names = append(names, caption(name).untranslated().wrapped())
			}
		}
		parts = append(parts, w.findings(column(2, names...), port.Findings), rule())
	}
	user := tr("You are %s.", locale.Verbatim(report.User))
	if len(report.Groups) > 0 {
		user = tr("You are %s, with the groups: %s.", locale.Verbatim(report.User), locale.Verbatim(strings.Join(report.Groups, ", ")))
	}
	parts = append(parts, w.findings(column(2, heading(tr("This computer")), caption(user).wrapped()), report.Findings))
	return scrollingCard(column(gap, parts...))
}

func (w *window) findings(head fyne.CanvasObject, findings []doctor.Finding) fyne.CanvasObject {
	tones := map[doctor.Level]tone{doctor.Fine: toneDone, doctor.Note: toneInfo, doctor.Warning: toneCaution, doctor.Problem: toneFault}
	parts := []fyne.CanvasObject{head}
	for _, f := range findings {
		body := []fyne.CanvasObject{newText(f.Text).wrapped()}
		if f.Command != "" {
			body = append(body, w.shellCommand(f.Command))
		}
		icon := column(0, widget.NewIcon(tones[f.Level].resource()))
		parts = append(parts, sideBySide(gapSmall, icon, grow(column(gapSmall, body...))))
	}
	return column(gapSmall, parts...)
}

// shellCommand shows a line for the user to run in a terminal.
func (w *window) shellCommand(command string) fyne.CanvasObject {
	line := verbatim(command).sized(sizeSmall).wrapped()
	line.style.Monospace = true
	return row(gapSmall, grow(line), w.button(tr("Copy"), func() {
		fyne.CurrentApp().Clipboard().SetContent(command)
		w.tell(toneDone, tr("The command has been copied. Paste it into a terminal."))
	}).with(theme.ContentCopyIcon()))
}

func cableCard() fyne.CanvasObject {
	var parts []fyne.CanvasObject
	for _, cable := range doctor.Cables() {
		lines := []fyne.CanvasObject{heading(tr("Cable for the %s", cable.Name))}
		for _, fact := range cable.Facts {
			lines = append(lines, paragraph(fact))
		}
		parts = append(parts, column(gapSmall, lines...))
	}
	return scrollingCard(column(gapLarge, parts...))
}
