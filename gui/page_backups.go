package gui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"stagewright/device"
)

// backupsPage moves settings to and from files and the FRAM.
type backupsPage struct {
	w        *window
	object   fyne.CanvasObject
	buttons  buttonGroup
	history  slot
	undo     *button
	revision int // of the session when the history was listed
}

func (w *window) newBackupsPage() page {
	p, s := &backupsPage{w: w, history: newSlot(), revision: -1}, w.session
	axis := s.selected
	p.undo = p.button(tr("Undo the last write…"), w.undo).with(theme.ContentUndoIcon())
	cards := []fyne.CanvasObject{card(column(gap,
		heading(tr("Files")),
		p.offer(tr("Export"), tr("A readable file with the values and the mechanics."),
			p.button(tr("Axis %d…", axis), func() { w.export([]device.Axis{axis}) }),
			p.button(tr("Everything…"), func() { w.export(s.Everything()) })),
		rule(),
		p.offer(tr("Import"), tr("A parameter set, or a file from OWISoft. Only what differs is written."),
			p.button(tr("Import a file…"), w.importFile).with(theme.FolderOpenIcon()).primary())))}
	if _, has := s.Controller.(device.FRAM); has {
		cards = append(cards, card(column(gap,
			column(2, heading(tr("The copy in the controller's FRAM")),
				paragraph(tr("The controller's battery keeps every write. The FRAM holds a second copy to fall back on: saving replaces it, and loading overwrites the values in force."))),
			p.framOffer(axis, axisName(axis), tr("Motor, motion, switches and loop. SAVEAXPA and LOADAXPA.")),
			rule(),
			p.framOffer(device.Global, tr("The controller's own settings"), tr("Joystick and line. SAVEGLOB and LOADGLOB.")))))
	}
	if keeper, is := s.Controller.Model().(device.Keeper); is {
		lines := []fyne.CanvasObject{column(2, heading(tr("How the %s keeps its settings", s.Controller.Model().Name())), paragraph(translate(keeper.Keeping())))}
		if _, has := s.Controller.(device.PowerUpStore); has {
			lines = append(lines, rule(), p.offer(tr("Power-up sequence"), tr("You see what it replaces before anything is stored."),
				p.button(tr("Store axis %d's set-up…", axis), func() { w.offerPowerUp(axis) })))
		}
		cards = append(cards, card(column(gap, lines...)))
	}
	p.object = column(gap,
		row(gapSmall, grow(title(tr("Backups"))), p.button(tr("Set-up report…"), w.saveReport).with(theme.DocumentPrintIcon())),
		grow(sideBySide(gap, grow(container.NewVScroll(column(gap, cards...))), fixed(420, p.history.Container))))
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
	p.buttons.enable(p.w.writable())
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
			setVisible(p.undo, len(backups) > 0)
			p.history.put(p.w.historyList(backups, p.undo))
		}
	})
}
