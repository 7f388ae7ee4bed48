package gui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
)

// labelAndTag puts small print after a label, or below it where the two don't fit side by side.
func labelAndTag(label, tag *text) *fyne.Container {
	return container.New(&tagged{label: label.wrapped(), tag: tag.wrapped()}, label, tag)
}

type tagged struct {
	label, tag *text
	stacked    bool
	width      float32 // at the last layout
	placed     string  // the tag then
}

func (t *tagged) MinSize([]fyne.CanvasObject) fyne.Size {
	if t.placed != t.tag.content {
		t.Layout(nil, fyne.NewSize(t.width, 0))
	}
	if t.stacked {
		return fyne.NewSize(0, t.label.MinSize().Height+t.tag.MinSize().Height)
	}
	return t.label.MinSize()
}

func (t *tagged) Layout(_ []fyne.CanvasObject, size fyne.Size) {
	t.width, t.placed = size.Width, t.tag.content
	t.label.Resize(fyne.NewSize(size.Width, t.label.Size().Height))
	height, beside := t.label.MinSize().Height, whole(t.label.width(t.label.shown()))+gapSmall+2
	t.stacked = size.Width > 0 && t.tag.content != "" && beside+t.tag.width(t.tag.shown())+1 > size.Width
	t.tag.Resize(fyne.NewSize(size.Width, t.tag.Size().Height))
	if t.stacked {
		t.tag.Move(fyne.NewPos(0, height))
	} else {
		t.tag.Move(fyne.NewPos(beside, whole((height-t.tag.MinSize().Height)/2)))
	}
}
