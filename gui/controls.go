package gui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"
)

// Fyne gives keys to the focused widget alone, so every focusable widget here
// passes them on, and Esc always stops. None opens a pop-up, which would cover STOP.

// keyPasser is embedded by the controls that have no use for raw keys.
type keyPasser struct {
	w       *window
	pressed fyne.KeyName // went down on this control, and hasn't acted yet
}

func (k *keyPasser) KeyDown(event *fyne.KeyEvent) {
	k.pressed = event.Name
	k.w.keyDown(event)
}

func (k *keyPasser) KeyUp(event *fyne.KeyEvent) { k.w.keyUp(event) }

// activates is true once for each press of Space or Enter. Their repeats are typed too, but don't go down.
func (k *keyPasser) activates(event *fyne.KeyEvent) bool {
	fresh := event.Name == k.pressed
	k.pressed = ""
	return fresh && (event.Name == fyne.KeySpace || isEnter(event))
}

func isEnter(event *fyne.KeyEvent) bool {
	return event.Name == fyne.KeyReturn || event.Name == fyne.KeyEnter
}

type button struct {
	widget.Button
	keyPasser
	focused bool
}

func (w *window) button(label string, tapped func()) *button {
	b := &button{}
	b.setUp(w, b, label, tapped)
	return b
}

// setUp prepares b as a part of outer, which is b itself or embeds it.
func (b *button) setUp(w *window, outer fyne.Widget, label string, tapped func()) {
	b.w, b.Text, b.OnTapped = w, label, tapped
	b.ExtendBaseWidget(outer)
}

// Tapped takes the focus from a text field, so that the arrow keys jog again.
func (b *button) Tapped(event *fyne.PointEvent) {
	b.w.unfocus()
	b.Button.Tapped(event)
}

func (b *button) TypedKey(event *fyne.KeyEvent) {
	if b.activates(event) {
		b.Button.Tapped(nil)
	}
}

func (b *button) CreateRenderer() fyne.WidgetRenderer {
	return &ringed{WidgetRenderer: b.Button.CreateRenderer(), focused: &b.focused}
}

func (b *button) FocusGained() {
	b.focused = true
	b.Button.FocusGained()
	b.w.followFocus()
}

func (b *button) FocusLost() {
	b.focused = false
	b.Button.FocusLost()
}

func (b *button) MinSize() fyne.Size {
	size := b.Button.MinSize()
	if b.Text != "" {
		size.Width += gap
	}
	return size
}

func (b *button) primary() *button                { b.Importance = widget.HighImportance; return b }
func (b *button) quiet() *button                  { b.Importance = widget.LowImportance; return b }
func (b *button) with(icon fyne.Resource) *button { b.Icon = icon; return b }

func (b *button) enable(enabled bool) {
	switch {
	case enabled != b.Disabled():
	case enabled:
		b.Enable()
	default:
		// A disabled button can't be tabbed away from, so it must not keep the focus.
		if focused, isWidget := b.w.native.Canvas().Focused().(interface{ self() *button }); isWidget && focused.self() == b {
			b.w.unfocus()
		}
		b.Disable()
	}
}

func (b *button) self() *button { return b }

func (b *button) relabel(label string, importance widget.Importance) {
	if label != b.Text || importance != b.Importance {
		b.Text, b.Importance = label, importance
		b.Refresh()
	}
}

// buttonGroup is buttons that are enabled together.
type buttonGroup []*button

func (g *buttonGroup) add(b *button) *button {
	*g = append(*g, b)
	return b
}

func (g *buttonGroup) enable(enabled bool) {
	for _, b := range *g {
		b.enable(enabled)
	}
}

// stopButton acts on the press, without waiting for the release.
type stopButton struct{ button }

func (w *window) stopButton() *stopButton {
	b := &stopButton{}
	b.setUp(w, b, tr("STOP"), w.stop)
	b.Importance = widget.DangerImportance
	return b
}

func (b *stopButton) MouseDown(*desktop.MouseEvent) {
	b.Button.Tapped(nil)
	b.w.menuBar.close()
}

func (b *stopButton) MouseUp(*desktop.MouseEvent) {}
func (b *stopButton) Tapped(*fyne.PointEvent)     {}

// holdButton acts for as long as it is held. Fyne sends MouseUp to whatever is
// under the pointer by then, so leaving the button lets go as well.
type holdButton struct {
	button
	press, letGo func()
	held         bool
}

func (w *window) holdButton(icon fyne.Resource, press, letGo func()) *holdButton {
	b := &holdButton{press: press, letGo: letGo}
	b.setUp(w, b, "", nil)
	b.Icon = icon
	return b
}

func (b *holdButton) hold(held bool) {
	if held == b.held || held && b.Disabled() {
		return
	}
	if b.held = held; held {
		b.press()
	} else {
		b.letGo()
	}
}

func (b *holdButton) MouseDown(event *desktop.MouseEvent) {
	b.w.unfocus()
	b.hold(event.Button == desktop.MouseButtonPrimary)
}

func (b *holdButton) MouseUp(*desktop.MouseEvent) { b.hold(false) }
func (b *holdButton) Tapped(*fyne.PointEvent)     {}
func (b *holdButton) TypedKey(*fyne.KeyEvent)     {}

func (b *holdButton) MouseOut() {
	b.hold(false)
	b.button.MouseOut()
}

func (b *holdButton) FocusLost() {
	b.hold(false)
	b.button.FocusLost()
}

func (b *holdButton) KeyDown(event *fyne.KeyEvent) {
	if event.Name == fyne.KeySpace {
		b.hold(true)
	}
	b.button.KeyDown(event)
}

func (b *holdButton) KeyUp(event *fyne.KeyEvent) {
	if event.Name == fyne.KeySpace {
		b.hold(false)
	}
	b.button.KeyUp(event)
}

type entry struct {
	widget.Entry
	w       *window
	pressed fyne.KeyName // as in keyPasser
}

func (w *window) entry(placeholder string) *entry {
	e := &entry{w: w}
	e.PlaceHolder = placeholder
	e.Wrapping = fyne.TextWrap(fyne.TextTruncateClip)
	e.ExtendBaseWidget(e)
	return e
}

func (e *entry) KeyDown(event *fyne.KeyEvent) {
	e.w.commonKey(event)
	e.pressed = event.Name
	e.Entry.KeyDown(event)
}

// TypedKey submits once for each press of Enter, so that a held key doesn't send a command again and again.
func (e *entry) TypedKey(event *fyne.KeyEvent) {
	fresh := event.Name == e.pressed
	e.pressed = ""
	if fresh || e.MultiLine || !isEnter(event) {
		e.Entry.TypedKey(event)
	}
}

// FocusGained ends a jog, since the release of its key would come here.
func (e *entry) FocusGained() {
	e.w.letGo()
	e.Entry.FocusGained()
	e.w.followFocus()
}

// TypedShortcut serves the field's own shortcuts, and the menus'. They have no key in common.
func (e *entry) TypedShortcut(shortcut fyne.Shortcut) {
	e.Entry.TypedShortcut(shortcut)
	e.w.typedShortcut(shortcut)
}

func (e *entry) TappedSecondary(*fyne.PointEvent) {}

type slider struct {
	widget.Slider
	w *window
}

func (w *window) slider(lowest, highest, step, value float64, changed func(float64)) *slider {
	s := &slider{w: w}
	s.Min, s.Max, s.Step, s.Value, s.OnChanged = lowest, highest, step, value, changed
	s.ExtendBaseWidget(s)
	return s
}

func (s *slider) KeyDown(event *fyne.KeyEvent) { s.w.commonKey(event) }
func (s *slider) KeyUp(event *fyne.KeyEvent)   { s.w.keyUp(event) }

func (s *slider) FocusGained() {
	s.Slider.FocusGained()
	s.w.followFocus()
}

// Tapped gives the focus back, so that the arrow keys jog and don't move the slider.
func (s *slider) Tapped(event *fyne.PointEvent) {
	s.Slider.Tapped(event)
	s.w.unfocus()
}

func (s *slider) DragEnd() {
	s.Slider.DragEnd()
	s.w.unfocus()
}
