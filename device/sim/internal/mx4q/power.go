package mx4q

// Power restarts every unit, after which only address 0 listens.
func (b *Bus) Power(bool) {
	b.receiver, b.lastAnswer, b.Selected = receiver{}, "", 0
	for i := range b.Units {
		b.Units[i].restart()
	}
}
