package mx4q

import (
	_ "embed"
	"fmt"
	"sync"

	"stagewright/device"
	"stagewright/device/internal/drive"
)

//go:embed table.toml
var tableText string

// row is a parameter with what only this driver needs of it. table.toml explains the keys.
type row struct {
	device.Parameter
	Digits       int
	Register     string
	Shift, Width int
}

var rows = sync.OnceValue(func() []*row { return drive.Rows[row](tableText) })

var table = sync.OnceValue(func() (t device.Table) {
	for _, r := range rows() {
		t = append(t, &r.Parameter)
	}
	return t
})

// rowOf returns an empty row for a name that the table lacks.
func rowOf(name string) *row {
	for _, r := range rows() {
		if r.Name == name {
			return r
		}
	}
	return &row{}
}

// mask returns a field's bits in its register.
func (r *row) mask() device.Raw { return (1<<r.Width - 1) << r.Shift }

// from takes a field out of its register.
func (r *row) from(register device.Raw) device.Raw { return register & r.mask() >> r.Shift }

// signed reads a register that can be negative as a two's complement of 24 bits.
func (r *row) signed(value device.Raw) device.Raw {
	if r.Range[0] < 0 && value > device.Raw(highestCount) {
		return value - 1<<24
	}
	return value
}

// command returns what gives a register its value.
func command(register string, value device.Raw) string {
	if value < 0 {
		return fmt.Sprintf("%s-%X", register, -value)
	}
	return fmt.Sprintf("%s%X", register, value)
}
