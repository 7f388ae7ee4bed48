package gui

import (
	"path/filepath"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"stagewright/device"
	"stagewright/paramset"
)

// backupsPage moves settings to and from files and the FRAM.
type backupsPage struct {
	w        *window
	object   fyne.CanvasObject
	buttons  buttonGroup
	history  slot
	revision int // of the session when the history was listed
}

func (w *window) newBackupsPage() page {
	p, s := &backupsPage{w: w, history: newSlot(), revision: -1}, w.session
	axis := s.selected
	cards := []fyne.CanvasObject{card(column(gap,
		heading(tr("Files")),
		p.offer(tr("Export"), tr("A readable file with the raw values and the mechanics. Nothing changes on the controller."),
			p.button(tr("Axis %d…", axis), func() { w.export([]device.Axis{axis}) }),
			p.button(tr("Whole controller…"), func() { w.export(s.Everything()) })),
		rule(),
		p.offer(tr("Import"), tr("A parameter set, or an OWISoft export. You review old and new, and only what differs is written."),
			p.button(tr("Import a file…"), w.importFile).with(theme.FolderOpenIcon()).primary())))}
	if _, has := s.Controller.(device.FRAM); has {
		cards = append(cards, card(column(gap,
			column(2, heading(tr("The copy in the controller's FRAM")),
				paragraph(tr("The controller's battery keeps every write. The FRAM holds a second copy to fall back on: saving replaces it, and loading overwrites the values in force."))),
			p.framOffer(axis, axisName(axis), tr("Motor, motion, switches and loop. SAVEAXPA and LOADAXPA.")),
			rule(),
			p.framOffer(device.Global, tr("The controller's own settings"), tr("Joystick and line. SAVEGLOB and LOADGLOB.")))))
	}
	p.object = column(gap, title(tr("Backups")), grow(sideBySide(gap, grow(column(gap, cards...)), fixed(320, p.history.Container))))
	return p
}

func (p *backupsPage) button(label string, tapped func()) *button {
	return p.buttons.add(p.w.button(label, tapped))
}

func (p *backupsPage) offer(name, explanation string, buttons ...fyne.CanvasObject) fyne.CanvasObject {
	return row(gapLarge, grow(column(0, newText(name), caption(explanation).wrapped())), row(gapSmall, buttons...))
}

func (p *backupsPage) framOffer(axis device.Axis, name, explanation string) fyne.CanvasObject {
	return p.offer(name, explanation,
		p.button(tr("Save…"), func() { p.w.saveToFRAM([]device.Axis{axis}) }),
		p.button(tr("Load…"), func() { p.w.loadFromFRAM(axis) }))
}

func (p *backupsPage) content() fyne.CanvasObject { return p.object }

func (p *backupsPage) update() {
	s := p.w.session
	p.buttons.enable(p.w.idle())
	if p.revision == s.revision {
		return
	}
	p.revision = s.revision
	p.w.quietly(func() func() {
		backups, err := s.Backups()
		return func() {
			if err != nil {
				p.w.fail(err)
			}
			p.showHistory(backups)
		}
	})
}

func (p *backupsPage) showHistory(backups []paramset.Backup) {
	const mostRows = 30
	w := p.w
	causes := map[string]string{"edit": tr("Before an edit"), "import": tr("Before an import"), "load": tr("Before loading from FRAM"), "setup": tr("Before a set-up")}
	explanation := tr("One is taken before every write. Click one to review it, and to go back to it.")
	if len(backups) == 0 {
		explanation = tr("None yet. One is taken before every write.")
	}
	rows := []fyne.CanvasObject{heading(tr("Automatic backups")), padded(0, 2, caption(explanation).wrapped())}
	for _, backup := range backups[:min(len(backups), mostRows)] {
		when := backup.Time.Local().Format(time.DateTime)
		rows = append(rows, w.tile(padded(gapSmall+2, gapSmall, row(gap-2, widget.NewIcon(theme.HistoryIcon()), column(0, newText(causes[backup.Cause]), caption(when)))), func() {
			w.readFile(backup.Path, nil, func(_ string, set *paramset.Set) {
				w.reviewImport(tr("the backup of %s", when), set, device.Global)
			})
		}))
	}
	if len(backups) > mostRows {
		rows = append(rows, caption(tr("The older ones are in %s", filepath.Dir(backups[0].Path))).wrapped())
	}
	p.history.put(scrollingCard(column(2, rows...)))
}
