package pwx

import (
	_ "embed"
	"sync"

	"stagewright/device"
	"stagewright/device/internal/drive"
)

//go:embed table.toml
var tableText string

// row is a parameter with what only this driver needs of it. table.toml explains the keys.
type row struct {
	device.Parameter
	Decimals int
	Default  device.Raw
}

var rows = sync.OnceValue(func() []*row { return drive.Rows[row](tableText) })

func rowOf(name string) *row {
	for _, r := range rows() {
		if r.Name == name {
			return r
		}
	}
	return &row{}
}

var table = sync.OnceValue(func() (t device.Table) {
	for _, r := range rows() {
		t = append(t, &r.Parameter)
	}
	return t
})
