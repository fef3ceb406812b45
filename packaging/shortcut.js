// Makes a shortcut for Install.cmd, which has no command for that. Its arguments are the shortcut's
// path and the program's.
var shortcut = new ActiveXObject("WScript.Shell").CreateShortcut(WScript.Arguments.Item(0));
shortcut.TargetPath = WScript.Arguments.Item(1);
shortcut.Save();
