package gui

import "fyne.io/fyne/v2"

// switchesPage works out the switches and jumpers of a controller.
type switchesPage struct {
	object fyne.CanvasObject
}

func (w *window) newSwitchesPage() page { return &switchesPage{object: title(tr("Switches"))} }

func (p *switchesPage) content() fyne.CanvasObject { return p.object }

func (p *switchesPage) update() {}
