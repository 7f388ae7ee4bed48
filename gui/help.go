package gui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"

	"stagewright/assets"
	"stagewright/internal/version"
)

// showKeys takes the shortcuts from the menus, so that it cannot miss one.
func (w *window) showKeys() {
	line := func(keys, does string) fyne.CanvasObject {
		const keysWidth = 170
		return sideBySide(gap, fixed(keysWidth, newText(keys).bold().wrapped()), grow(newText(does).wrapped()))
	}
	shortcuts := []fyne.CanvasObject{heading(tr("Shortcuts"))}
	for _, m := range w.menus() {
		for _, c := range m.commands() {
			if c.ctrl != "" {
				shortcuts = append(shortcuts, line(c.keys(), c.label))
			}
		}
	}
	keys := column(gapSmall,
		heading(tr("Everywhere")),
		line(tr("Esc"), tr("Stops every axis, also from a text field or a menu")),
		line(tr("Tab, Shift+Tab"), tr("Goes to the next control, or to the one before")),
		line(tr("Space, Enter"), tr("Presses the control that has the focus")),
		line("F10", tr("Opens the menus. The arrow keys and Enter work them")),
		line("F1", tr("Shows this list")),
		padded(0, gapSmall, rule()),
		heading(tr("On the Move page")),
		line(tr("Left, Right"), tr("Jogs while held")),
		line(tr("Page Down, Page Up"), tr("Makes one step back or forth")))
	w.open(w.newPanel(tr("Keys and shortcuts"), tr("The shortcuts work from text fields too. None of them starts a motion."),
		sideBySide(gap, grow(scrollingCard(keys)), grow(scrollingCard(column(gapSmall-2, shortcuts...)))),
		w.button(tr("Close"), w.closePanel).primary()))
}

func (w *window) showAbout() {
	logo := canvas.NewImageFromResource(fyne.NewStaticResource("stagewright.svg", assets.Icon))
	logo.SetMinSize(fyne.NewSquareSize(64))
	box := card(padded(gapSmall, gapSmall+2, column(gap,
		row(gapLarge, logo, grow(column(2,
			verbatim("Stagewright "+version.Number).sized(sizeTitle).bold(),
			paragraph(tr("Sets up, moves, tunes and backs up motorized stages."))))),
		callout(toneCaution, tr("Its drivers are written from the manuals, and have run only on simulators. Make a first move slowly, with the power switch in reach.")),
		paragraph(tr("Stagewright is free software under the MIT licence, and comes without any warranty. It is not affiliated with the makers of these controllers.")),
		field(tr("Your backups, catalog and settings are in"), verbatim(w.home).wrapped()),
		row(gapSmall, spring(),
			w.button(tr("Copy the folder's path"), func() {
				fyne.CurrentApp().Clipboard().SetContent(w.home)
				w.tell(toneDone, tr("The path is on the clipboard."))
			}),
			w.button(tr("Close"), w.closePanel).primary()))))
	w.open(&panel{object: column(0, spring(), row(0, spring(), fixed(620, box), spring()), spring(), spring())})
}
