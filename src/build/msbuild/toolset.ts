// What MSBuild, Visual Studio and the WDK set up around a project. Their own files are not read.
import { basename, dirname, extname, sep } from 'node:path';
import { entriesOf, findAbove } from '../windows-path.js';

const TOOLSET_PROPERTY = new RegExp(
  `^(${[
    'MSBuild(Extensions|Tools|Bin|Program|SDKs|Assembly|Version)\\w*',
    'VC(_|Targets|Install|Tools|IDE)\\w*|VS(Install|Tools)\\w*|VisualStudio\\w*|DevEnvDir|(Default)?PlatformToolset\\w*',
    'Windows(SDK|Kit|TargetPlatform)\\w*|\\w*TargetPlatformVersion\\w*|Framework\\w*|UCRT\\w*|UniversalCRT\\w*',
    'WDK\\w*|DDK_?(INC|LIB|Spec)\\w*|KIT_\\w+|[KU]M_\\w+|[KU]MDF_\\w+|(SDK|CRT|WDM|OAK|MFC|ATL)_(INC|LIB)_\\w+',
    '_NT_TARGET_VERSION\\w*|\\w*NTDDI_VERSION|\\w*WIN32_WINNT\\w*|WINVER\\w*|IFSKIT_\\w+',
    '(Include|ExternalInclude|Library|Executable)Path|(Int|Out|UserRoot|Package)Dir|(Intermediate)?OutputPath',
    'Target(Dir|Path|Ext|FileName)',
  ].join('|')})$`,
  'i',
);

const NT_VERSIONS = {
  WINXP: '0x0501',
  WS03: '0x0502',
  VISTA: '0x0600',
  LONGHORN: '0x0600',
  WS08: '0x0600',
  WIN7: '0x0601',
  WIN8: '0x0602',
  WINBLUE: '0x0603',
  WIN10: '0x0A00',
};

/** The WDK's _NT_TARGET_VERSION for each TargetVersion, in lower case. Without one, it builds for its latest. */
export const TARGET_VERSIONS = new Map([
  ['vista', NT_VERSIONS.VISTA],
  ['windows7', NT_VERSIONS.WIN7],
  ['windows8', NT_VERSIONS.WIN8],
  ['windowsv6.3', NT_VERSIONS.WINBLUE],
  ['windows10', NT_VERSIONS.WIN10],
  ['', NT_VERSIONS.WIN10],
]);

/** Whether Visual Studio or the WDK would give this property a value, which is unknown here. */
export function isToolsetProperty(name: string): boolean {
  return TOOLSET_PROPERTY.test(name);
}

/** The properties that describe the file they stand in, by their names in lower case. */
export function thisFileProperties(file: string): Map<string, string> {
  return new Map([
    ['msbuildthisfile', basename(file)],
    ['msbuildthisfiledirectory', dirname(file) + sep],
    ['msbuildthisfileextension', extname(file)],
    ['msbuildthisfilefullpath', file],
    ['msbuildthisfilename', basename(file, extname(file))],
  ]);
}

/** The properties that follow from a project's place and configuration. */
export function impliedProperties(file: string, configuration: string, platform: string): Record<string, string> {
  const [folder, name] = [dirname(file), basename(file, extname(file))];
  const solutionIn = (candidate: string): string | undefined =>
    entriesOf(candidate).find((entry) => /\.slnx?$/i.test(entry));
  const solutionFolder = findAbove(folder, (candidate) => solutionIn(candidate) && candidate) ?? folder;
  const shortName = /^win32$/i.test(platform) ? 'x86' : platform.toLowerCase();
  return {
    MSBuildProjectDirectory: folder,
    MSBuildProjectExtension: extname(file),
    MSBuildProjectFile: basename(file),
    MSBuildProjectFullPath: file,
    MSBuildProjectName: name,
    ProjectDir: folder + sep,
    ProjectExt: extname(file),
    ProjectFileName: basename(file),
    ProjectName: name,
    ProjectPath: file,
    SolutionDir: solutionFolder + sep,
    SolutionName: solutionIn(solutionFolder)?.replace(/\.\w+$/, '') ?? name,
    ConfigurationName: configuration,
    DDKPlatform: shortName,
    PlatformArchitecture: platform.endsWith('64') ? '64' : '32',
    PlatformName: platform,
    PlatformShortName: shortName,
    PlatformTarget: shortName,
    OS: 'Windows_NT',
    ...Object.fromEntries(
      Object.entries(NT_VERSIONS).map(([release, number]) => [`_NT_TARGET_VERSION_${release}`, number]),
    ),
  };
}

/** The properties through which Visual Studio's files import a project's own, by those files' names in lower case. */
export const FORCED_IMPORTS = new Map([
  ['microsoft.cpp.default.props', ['ForceImportBeforeCppDefaultProps', 'ForceImportAfterCppDefaultProps']],
  ['microsoft.cpp.props', ['ForceImportBeforeCppProps', 'ForceImportAfterCppProps']],
  ['microsoft.cpp.targets', ['ForceImportBeforeCppTargets', 'ForceImportAfterCppTargets']],
]);
