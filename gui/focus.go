package gui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"
)

// pathTo returns a control and all that lies around it, from the inside out. It is nil if the control is hidden or gone.
func (w *window) pathTo(control fyne.Focusable) []fyne.CanvasObject {
	var search func(objects ...fyne.CanvasObject) []fyne.CanvasObject
	search = func(objects ...fyne.CanvasObject) (path []fyne.CanvasObject) {
		for _, object := range objects {
			if !object.Visible() {
				continue
			}
			if any(object) == any(control) {
				return []fyne.CanvasObject{object}
			}
			switch o := object.(type) {
			case *fyne.Container:
				path = search(o.Objects...)
			case *container.Scroll:
				path = search(o.Content)
			case *tile:
				path = search(o.content)
			}
			if path != nil {
				return append(path, object)
			}
		}
		return nil
	}
	return search(w.native.Content())
}

// dropUnseenFocus keeps keys from a control that has been hidden or replaced. Fyne would leave it the focus.
func (w *window) dropUnseenFocus() {
	if focused := w.native.Canvas().Focused(); focused != nil && w.pathTo(focused) == nil {
		w.unfocus()
	}
}

// followFocus brings a control that gets the focus into view. Coming back from another window moves nothing.
func (w *window) followFocus() {
	if focused := w.native.Canvas().Focused(); focused != nil && focused != w.followed {
		w.followed = focused
		w.scrollTo(focused)
	}
}

func (w *window) scrollTo(control fyne.Focusable) {
	const margin = gap
	path := w.pathTo(control)
	list := slices.IndexFunc(path, func(o fyne.CanvasObject) bool { _, is := o.(*container.Scroll); return is })
	if list < 1 {
		return
	}
	scroll, top := path[list].(*container.Scroll), float32(0)
	for _, object := range path[:list-1] { // up to the list's content, whose own position is the offset
		top += object.Position().Y
	}
	bottom, height := top+path[0].Size().Height, scroll.Size().Height
	if height <= 0 || top >= scroll.Offset.Y && bottom <= scroll.Offset.Y+height {
		return
	}
	offset := min(max(scroll.Offset.Y, bottom+margin-height), top-margin)
	scroll.ScrollToOffset(fyne.NewPos(scroll.Offset.X, max(0, min(offset, scroll.Content.Size().Height-height))))
	if scroll.OnScrolled != nil { // a long list builds its next rows
		scroll.OnScrolled(scroll.Offset)
	}
}

// tabStart is the place that Tab sets off from when nothing has the focus: between the sidebar and
// the page, rather than twenty stops before it. Tab never lands on it.
type tabStart struct {
	widget.BaseWidget
	keyPasser
	inUse bool
}

func (w *window) newTabStart() *tabStart {
	s := &tabStart{keyPasser: keyPasser{w: w}}
	s.ExtendBaseWidget(s)
	return s
}

// take is for the press of Tab. Fyne moves the focus on just after.
func (s *tabStart) take() {
	s.inUse = true
	s.w.native.Canvas().Focus(s)
}

func (s *tabStart) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewWithoutLayout())
}

func (s *tabStart) Disabled() bool          { return !s.inUse }
func (s *tabStart) Disable()                {}
func (s *tabStart) Enable()                 {}
func (s *tabStart) FocusGained()            { s.inUse = true }
func (s *tabStart) FocusLost()              { s.inUse = false }
func (s *tabStart) TypedKey(*fyne.KeyEvent) {}
func (s *tabStart) TypedRune(rune)          {}

// ringed draws a line around a control while it has the focus. Fyne's own tint cannot be seen on a coloured button.
type ringed struct {
	fyne.WidgetRenderer
	focused *bool
	ring    canvas.Rectangle
}

func (r *ringed) Objects() []fyne.CanvasObject {
	if !*r.focused {
		return r.WidgetRenderer.Objects()
	}
	return append(slices.Clip(r.WidgetRenderer.Objects()), &r.ring)
}

func (r *ringed) Layout(size fyne.Size) {
	r.WidgetRenderer.Layout(size)
	r.ring.Resize(size)
}

func (r *ringed) Refresh() {
	if r.WidgetRenderer.Refresh(); *r.focused {
		r.ring.StrokeColor, r.ring.StrokeWidth, r.ring.CornerRadius = colorOf(inkPlain), 2, radius-2
		r.ring.Refresh()
	}
}
