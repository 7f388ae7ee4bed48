package gui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
)

// longList builds its rows, in order, only as the view nears them: Fyne measures every row there is before each frame.
type longList struct {
	count   int
	build   func(index int) fyne.CanvasObject
	arrange func(...fyne.CanvasObject) fyne.CanvasObject // lays out those built so far

	rows   []fyne.CanvasObject
	scroll *container.Scroll
}

// longCard is a scrolling card for a list of any length.
func longCard(count int, build func(index int) fyne.CanvasObject, arrange func(...fyne.CanvasObject) fyne.CanvasObject) *fyne.Container {
	l := &longList{count: count, build: build, arrange: arrange}
	l.scroll = container.NewVScroll(l.extended())
	l.scroll.OnScrolled = func(fyne.Position) { l.fillView() }
	return container.NewStack(newSurface(fillCard, inkBorder, radius), padded(1, 1, container.New(l, l.scroll)))
}

func (l *longList) extended() fyne.CanvasObject {
	const batch = 14
	for end := min(l.count, len(l.rows)+batch); len(l.rows) < end; {
		l.rows = append(l.rows, l.build(len(l.rows)))
	}
	return l.arrange(l.rows...)
}

func (l *longList) fillView() {
	const ahead = 100 // so that there is always something to scroll to
	for len(l.rows) < l.count && l.scroll.Content.MinSize().Height < l.scroll.Offset.Y+l.scroll.Size().Height+ahead {
		content := l.extended()
		content.Resize(l.scroll.Size().Max(content.MinSize()))
		l.scroll.Content = content
		l.scroll.Refresh()
	}
}

func (l *longList) MinSize([]fyne.CanvasObject) fyne.Size { return l.scroll.MinSize() }

func (l *longList) Layout(_ []fyne.CanvasObject, size fyne.Size) {
	l.scroll.Resize(size)
	l.fillView()
}
