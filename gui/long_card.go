package gui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
)

// longCard is a scrolling card that builds its rows, in order, only as the scrolling nears them:
// Fyne measures every row there is before each frame. arrange lays out those built so far.
func longCard(count int, build func(index int) fyne.CanvasObject, arrange func(...fyne.CanvasObject) fyne.CanvasObject) *fyne.Container {
	const batch = 32 // more rows than a tall screen shows
	var rows []fyne.CanvasObject
	more := func() fyne.CanvasObject {
		for end := min(count, len(rows)+batch); len(rows) < end; {
			rows = append(rows, build(len(rows)))
		}
		return arrange(rows...)
	}
	body := container.NewStack(more())
	scroll := container.NewVScroll(body)
	scroll.OnScrolled = func(offset fyne.Position) {
		if len(rows) < count && offset.Y+2*scroll.Size().Height > body.Size().Height {
			body.Objects = []fyne.CanvasObject{more()}
			body.Resize(body.Size().Max(body.MinSize()))
			body.Refresh()
		}
	}
	return container.NewStack(newSurface(fillCard, inkBorder, radius), padded(1, 1, scroll))
}
