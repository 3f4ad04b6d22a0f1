// Opens a database in KeePass 2's own library, merges a second one into it if given, and prints each entry.
using System;
using KeePass.Util.Spr;
using KeePassLib;
using KeePassLib.Collections;
using KeePassLib.Keys;
using KeePassLib.Serialization;

class KeePassRun {
  static PwDatabase Open(string path) {
    var key = new CompositeKey();
    key.AddUserKey(new KcpPassword("pw"));
    var database = new PwDatabase();
    database.Open(IOConnectionInfo.FromPath(path), key, null);
    return database;
  }

  static void Main(string[] paths) {
    var database = Open(paths[0]);
    if (paths.Length > 1) database.MergeIn(Open(paths[1]), PwMergeMethod.Synchronize);
    database.MaintainBackups();
    var found = new PwObjectList<PwEntry>();
    database.RootGroup.SearchEntries(new SearchParameters { SearchString = "pass", SearchInPasswords = true }, found);
    foreach (var entry in database.RootGroup.GetEntries(true)) {
      var code = SprEngine.Compile("{TIMEOTP}", new SprContext(entry, database, SprCompileFlags.All));
      Console.WriteLine(string.Join("\t", new object[] {
        entry.Strings.ReadSafe("Title"), entry.Strings.ReadSafe("Password"), entry.ParentGroup.Name,
        found.IndexOf(entry) >= 0, entry.GetAutoTypeEnabled(), entry.History.UCount,
        entry.Expires ? entry.ExpiryTime.ToString("yyyy-MM-dd") : "", code,
      }));
    }
    database.SaveAs(IOConnectionInfo.FromPath("saved.kdbx"), false, null);
  }
}
