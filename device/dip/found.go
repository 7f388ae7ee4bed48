package dip

// SVGAsFound returns the picture as an SVG element for a record of one unit. It lacks
// the marks of the factory's positions, which could there be taken for the actual ones.
func (p Picture) SVGAsFound() []byte {
	all := p.Shapes
	p.Shapes = nil
	for i, shape := range all {
		if halo := i+1 < len(all) && all[i+1].Ink == Good; shape.Ink != Good && !halo {
			p.Shapes = append(p.Shapes, shape)
		}
	}
	return p.svg()
}
