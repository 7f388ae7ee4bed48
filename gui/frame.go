package gui

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"stagewright/device"
	"stagewright/internal/locale"
)

// header holds the menus and STOP, and names the controller.
type header struct {
	w            *window
	content      fyne.CanvasObject
	name, detail *text
	disconnect   *button
	stop         *stopButton
}

func (w *window) newHeader() *header {
	h := &header{
		w: w, name: heading(""), detail: caption("").shortened().untranslated(),
		disconnect: w.button(tr("Disconnect"), w.disconnect), stop: w.stopButton(),
	}
	h.stop.Icon = theme.MediaStopIcon()
	h.content = bar(padded(gapSmall+2, gapSmall+2, sideBySide(gap, row(0, w.menuBar.content), rule(),
		grow(row(gap, grow(column(0, h.name, h.detail)), h.disconnect, caption(tr("Esc stops too")), fixed(186, padded(gapSmall+2, 0, h.stop)))))))
	return h
}

func (h *header) update() {
	s := h.w.session
	h.stop.enable(s != nil)
	setVisible(h.disconnect, h.w.entered())
	h.disconnect.enable(h.w.task == nil)
	if s == nil {
		h.name.set("Stagewright")
		h.detail.setIn(tr("Not connected"), inkMuted)
		return
	}
	name, identity := s.Controller.Model().Name(), s.Controller.Identity()
	if s.connection.Simulated {
		name = tr("%s, simulated", name)
	}
	h.name.set(name)
	if s.lost != nil {
		h.detail.setIn(tr("No answer on %s. What is shown is out of date. Trying to connect again…", locale.Verbatim(s.connection.Port)), inkFault)
		return
	}
	details := []string{identity.Firmware, s.connection.Port}
	if identity.Serial != "" {
		details = slices.Insert(details, 0, tr("Serial number %s", locale.Verbatim(identity.Serial)))
	}
	if s.connection.Baud != 0 {
		details = append(details, tr("%d baud", s.connection.Baud))
	}
	h.detail.setIn(strings.Join(details, "  ·  "), inkMuted)
}

// footer shows the running task, or else how far the changes have come.
type footer struct {
	w       *window
	content fyne.CanvasObject

	running  fyne.CanvasObject
	label    *text
	progress *widget.ProgressBar

	resting               fyne.CanvasObject
	badges                map[mark]*badge
	calm                  *text
	discard, review, save *button
}

func (w *window) newFooter() *footer {
	f := &footer{
		w: w, label: newText("").shortened(), progress: widget.NewProgressBar(), calm: caption("").shortened(),
		badges:  map[mark]*badge{edited: newBadge(), written: newBadge(), saved: newBadge()},
		review:  w.button(tr("Review…"), w.reviewEdits).primary(),
		discard: w.button(tr("Discard"), w.askToDiscard),
		save:    w.button(tr("Save to FRAM…"), w.saveWritten),
	}
	f.progress.TextFormatter = func() string { return "" }
	cancel := w.button(tr("Cancel"), func() {
		if w.task != nil {
			w.task.cancel()
		}
	})
	f.running = row(gap, grow(f.label), fixed(320, container.NewGridWrap(fyne.NewSize(320, 8), f.progress)), cancel)
	f.resting = row(gapLarge, f.badges[edited].content, f.badges[written].content, f.badges[saved].content,
		grow(f.calm), row(gapSmall, f.save, f.discard, f.review))
	const height = 36 // a button's, so that the page doesn't jump
	f.content = bar(padded(gapLarge, gapSmall, column(0, fixed(height, sideBySide(0, grow(f.running), grow(f.resting))))))
	return f
}

// saveWritten offers to save the axes that have been written to.
func (w *window) saveWritten() {
	_, axes := w.session.marked(written)
	w.saveToFRAM(axes)
}

func (f *footer) update() {
	w := f.w
	setVisible(f.running, w.task != nil)
	setVisible(f.resting, w.task == nil)
	if w.task != nil {
		f.label.set(w.task.label + "…")
		if f.progress.Value != w.task.fraction {
			f.progress.SetValue(w.task.fraction)
		}
		return
	}
	var edits, unsaved, inFRAM int
	calm, hasFRAM := tr("Nothing is sent until you connect."), false
	if w.entered() {
		edits, calm = w.session.editCount(), tr("No changes since connecting.")
		unsaved, _ = w.session.marked(written)
		inFRAM, _ = w.session.marked(saved)
		_, hasFRAM = w.session.Controller.(device.FRAM)
	}
	setVisible(f.save, hasFRAM && unsaved > 0 && w.panel == nil)
	f.badges[edited].count(edited, edits, "1 edited, not written", "%d edited, not written")
	if hasFRAM {
		f.badges[written].count(written, unsaved, "1 written, not saved to FRAM", "%d written, not saved to FRAM")
	} else {
		f.badges[written].count(written, unsaved, "1 written", "%d written")
	}
	f.badges[saved].count(saved, inFRAM, "1 saved to FRAM", "%d saved to FRAM")
	if edits+unsaved+inFRAM > 0 {
		calm = ""
	}
	f.calm.set(calm)
	setVisible(f.discard, edits > 0 && w.panel == nil)
	setVisible(f.review, edits > 0 && w.panel == nil)
	f.review.enable(w.writable())
	f.save.enable(w.writable())
}

// badge shows a mark by icon, colour and word.
type badge struct {
	content fyne.CanvasObject
	icon    *widget.Icon
	word    *text
	shown   mark
}

var markTones = map[mark]tone{
	edited:  {icon: theme.IconNameDocumentCreate, ink: inkCaution},
	written: {icon: theme.IconNameUpload, ink: inkAccent},
	saved:   {icon: theme.IconNameConfirm, ink: inkGood},
}

func newBadge() *badge {
	b := &badge{icon: widget.NewIcon(nil), word: newText("").sized(sizeBody - 1)}
	b.content = row(gapSmall-2, b.icon, b.word)
	return b
}

func (b *badge) set(m mark, word string) {
	if m != b.shown {
		b.shown = m
		var icon fyne.Resource
		if m != untouched {
			icon = markTones[m].resource()
		}
		b.icon.SetResource(icon)
	}
	b.word.setIn(word, markTones[m].ink)
}

func (b *badge) count(m mark, n int, one, many string) {
	setVisible(b.content, n > 0)
	b.set(m, plural(n, one, many))
}
