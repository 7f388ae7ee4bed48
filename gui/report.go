package gui

import (
	"context"
	"fmt"
	"net/url"
	"path/filepath"
	"strings"
	"time"

	"fyne.io/fyne/v2"

	"stagewright/internal/home"
	"stagewright/internal/locale"
	"stagewright/internal/report"
	"stagewright/paramset"
)

// saveReport asks for a note and a file, and writes the set-up report of the whole controller.
func (w *window) saveReport() {
	if !w.entered() {
		w.tell(toneCaution, tr("A set-up report needs a controller. Connect to one first."))
		return
	}
	s, note := w.session, w.textArea("", 4)
	note.TextStyle.Monospace = false
	name := home.SafeName(fmt.Sprintf("%s-report-%s", s.Controller.Model().ID(), time.Now().Format(time.DateOnly))) + ".html"
	w.ask(tr("Set-up report"), column(gap,
		paragraph(tr("One web page to print for the lab book: the controller, the stages, the parameters, the switches and the last step responses. Making it changes nothing on the controller.")),
		field(tr("Your note for the top of the page, if you like"), note)),
		w.button(tr("Choose a file…"), func() {
			w.pickFile(tr("Save the set-up report"), tr("A web page (.html). Open it in a browser to print it."), name, func(path string) {
				w.writeReport(s, path, note.Text)
			})
		}))
	w.native.Canvas().Focus(note)
}

func (w *window) writeReport(s *session, path, note string) {
	connection, axes := s.connection, s.Everything()
	w.start(tr("Writing %s", locale.Verbatim(filepath.Base(path))), func(ctx context.Context, progress paramset.Progress) (func(), error) {
		if err := report.CheckName(path); err != nil {
			return nil, err
		}
		found, err := report.Read(ctx, connection, axes, progress)
		if err != nil {
			return nil, err
		}
		found.Note = note
		if err := found.WriteFile(path, speech()); err != nil {
			return nil, err
		}
		return func() {
			mood, lines := toneDone, []string{tr("The report is in %s.", locale.Verbatim(path))}
			if s.editCount() > 0 {
				lines = append(lines, tr("Edits that have not been written are not in it."))
			}
			for _, axis := range found.Axes() {
				if found.Unreadable[axis] != nil {
					mood, lines = toneCaution, append(lines, tr("The stored step response of axis %d cannot be read; measure it again.", axis))
				}
			}
			w.closePanel()
			w.tell(mood, strings.Join(lines, " "), w.button(tr("Open in the browser"), func() { w.openInBrowser(path) }))
		}, nil
	})
}

// openInBrowser takes an absolute path.
func (w *window) openInBrowser(path string) {
	address := &url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}
	w.quietly(func() func() {
		err := fyne.CurrentApp().OpenURL(address)
		return func() {
			if err != nil {
				w.tell(toneCaution, tr("No browser could be started. Open %s yourself.", locale.Verbatim(path)))
			}
		}
	})
}
