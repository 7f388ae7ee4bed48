package pwx

import (
	_ "embed"
	"fmt"
	"sync"

	"github.com/BurntSushi/toml"

	"stagewright/device"
)

//go:embed table.toml
var tableText string

// row is a parameter with what only this driver needs of it. table.toml explains the keys.
type row struct {
	device.Parameter
	Decimals int
	Default  device.Raw
}

var rows = sync.OnceValue(func() []*row {
	var file struct{ Parameter []*row }
	meta, err := toml.Decode(tableText, &file)
	if err != nil || len(meta.Undecoded()) > 0 {
		panic(fmt.Sprint("pwx: table.toml: ", err, meta.Undecoded()))
	}
	return file.Parameter
})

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
